"""The book's own code: a folder for each study, and what their pages share."""
