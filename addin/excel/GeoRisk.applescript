-- Excel's sandbox can start a program only through a script such as this. The command is fixed.
on press(request)
	set python to character id {{{python}}}
	do shell script (quoted form of python) & " -I -m georisk_xl.hosts.excel press " & (quoted form of request) & " >/dev/null 2>&1 &"
	return ""
end press
