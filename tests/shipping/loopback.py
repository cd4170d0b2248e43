"""As `sitecustomize`, keeps a test's Dask processes from addressing any other computer."""

import sys


def refuse_other_hosts(event, arguments):
    address = arguments[1] if event == "socket.connect" else None
    if isinstance(address, tuple) and address[0] != "127.0.0.1":
        raise OSError(f"{address[0]} is not this computer")


sys.addaudithook(refuse_other_hosts)
