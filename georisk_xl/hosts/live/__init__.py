"""What Excel and LibreOffice share: the buttons, and a run that goes on while the user works."""
