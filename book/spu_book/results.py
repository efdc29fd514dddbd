"""Where the chapters find stored rows, and where they put new ones."""

import os
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_FOLDER: Any = type(Path())

#: The book's own rows: inside an installed package, or at the top of a clone.
SHIPPED = next(filter(Path.is_dir, [_PACKAGE / "results"]), _PACKAGE.parents[1] / "results")


class _BesideShipped(_FOLDER):
    also_read = (SHIPPED,)


#: The reader's store, which holds the book's rows too: `SPU_RESULTS`, or else `results` here.
RESULTS: Path = _BesideShipped(os.environ.get("SPU_RESULTS") or "results")
