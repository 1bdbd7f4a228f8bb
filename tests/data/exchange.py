"""Checks the hex in its argument against its own values, and prints cbor2's encoding of those."""

import sys
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from uuid import UUID

import cbor2

epoch = datetime(1969, 12, 31, 23, 59, 58, 500000, timezone.utc)
values = {
    "decimals": [Decimal(text) for text in ("273.150", "-1200", "0.00", "123456789012345678901234567890.5")],
    "fractions": [Fraction(-1, 3), Fraction(1, 2**80)],
    "integers": [2**64, -(2**64), -(2**100)],
    "epoch": epoch,
    "text": datetime(2013, 3, 21, 22, 4, 0, 250, timezone(timedelta(hours=2))),
    "uuid": UUID("8b0d1a20-dcc5-11d9-bda9-0002a5d5c51b"),
}

received = cbor2.loads(bytes.fromhex(sys.argv[1]))
if received != {**values, "bigfloat": Decimal("1.5")}:
    sys.exit(f"received {received}")

# One option chooses the form of every time, so the two forms are encoded apart.
entries = (cbor2.dumps(key) + cbor2.dumps(value, datetime_as_timestamp=key == "epoch") for key, value in values.items())
print((bytes([0xA0 + len(values)]) + b"".join(entries)).hex())
