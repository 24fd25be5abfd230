-- Excel's sandbox can start a program only through a script such as this. The command is fixed.
-- If Python fails, its last line is shown, which needs no permission to control Excel.
on press(request)
	set python to character id {{{python}}}
	set launching to "said=$(\"$1\" -I -m georisk_xl.hosts.excel press \"$2\" 2>&1) || osascript -e 'on run argv' -e 'display alert (item 1 of argv)' -e 'end run' \"GeoRisk XL: $(echo \"$said\" | tail -n 1)\""
	do shell script "/bin/sh -c " & (quoted form of launching) & " sh " & (quoted form of python) & " " & (quoted form of request) & " >/dev/null 2>&1 &"
	return ""
end press
