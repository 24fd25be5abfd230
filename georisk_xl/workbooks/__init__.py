"""The workbooks that we draft, with openpyxl."""
