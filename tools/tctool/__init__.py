"""Host tools for tc. Only the `tctool` command is public; every module here may change."""
