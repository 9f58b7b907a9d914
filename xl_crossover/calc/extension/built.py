"""What was fixed when the extension was built. Nothing here comes from a workbook."""

from __future__ import annotations

import json
from pathlib import Path

from . import FACTS_FILE
from .bridge import Bridge

_FACTS = json.loads(Path(__file__).with_name(FACTS_FILE).read_bytes())

VERSION: str = _FACTS["version"]
ARGUMENT_NAMES: dict[str, list[str]] = _FACTS["functions"]
# Calc shows a function that it does not know in small letters, and a macro in capitals.
UNKNOWN_NAMES = [name.lower() for name in ARGUMENT_NAMES]
TEMPLATE = Path(__file__).with_name(_FACTS["template"])
PYTHON = Bridge(_FACTS["python"])
