"""A small plant's exports, with headers that no ERP system has and names that say nothing."""

import datetime as dt


def day(later):
    return dt.date.today() + dt.timedelta(later)


def write_exports(folder, **others):
    texts = {
        "dump1": "Part no.;Text;Safety stock;Buyer\nA-1;Bolt;10;Jo\nA-2;Nut;0;Jo\nA-3;Shim;5;Al\n",
        "dump2": "ITM;Whse;Qty on hand\nA-1;W1;40\nA-2;W1;12\nA-2;W2;7\nA-3;W1;90\n",
        "dump3": "Paper;ITM;Whse;DueDate;Still coming\n"
        f"4500001001;A-1;W1;{day(3)};100\n4500001002;A-2;W1;{day(5)};250\n",
        "dump4": "ITM;Vend;Price each;Currency;LeadTimeDays\n"
        "A-1;ACME;1.5;EUR;2\nA-2;ACME;0.4;EUR;2\nA-3;YANK;0.1;USD;3\n",
        "dump5": f"ITM;Wanted by;How many\nA-1;{day(6)};130\nA-2;{day(7)};300\nA-1;{day(8)};80\n",
    }
    folder.mkdir(exist_ok=True)
    for name, text in (texts | others).items():
        if text:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return sorted(folder.glob("*.csv"))
