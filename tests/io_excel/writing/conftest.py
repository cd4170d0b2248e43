from tests.toy_model import with_picnic  # noqa: F401
