"""What the add-in starts: the COM server on Windows, and one button's work on macOS."""

import sys


def main(command: str, argument: str) -> None:
    # Not at the top: each worker process loads this file, and must not get xlwings' exit hooks.
    if command == "serve":
        import xlwings

        # Loaded with no workbook at hand, so that xlwings never looks for code in one.
        xlwings.get_udf_module("georisk_xl.hosts.excel.udfs", None)  # type: ignore[call-arg, unused-ignore]
        xlwings.serve(argument)  # type: ignore[call-arg, unused-ignore]
    else:
        from georisk_xl.hosts.excel import macos

        try:
            macos.press(*argument.split("\t"))
        except Exception as error:  # the launcher shows it
            raise SystemExit(macos.why_excel_was_not_reached(error)) from None


if __name__ == "__main__":
    main(*sys.argv[1:])
