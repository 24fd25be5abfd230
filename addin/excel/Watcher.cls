Option Explicit

Private WithEvents Host As Application

Private Sub Class_Initialize()
    Set Host = Application
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    If Not Wb.IsAddin Then Adopt Wb
End Sub
