"""nbval compares a chapter's text, of which a progress bar is no part."""

import os

os.environ["TQDM_DISABLE"] = "1"
