Option Explicit

Private WithEvents Host As Application
Private justOpened As String

Private Sub Class_Initialize()
    Set Host = Application
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    If Wb.IsAddin Then Exit Sub
    Adopt Wb
    justOpened = Wb.Name
End Sub

' A workbook that is leaving Protected View refuses changes until it is activated.
Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    If Wb.Name <> justOpened Then Exit Sub
    justOpened = ""
    Adopt Wb
    GeoRiskSay LinkTrouble
End Sub
