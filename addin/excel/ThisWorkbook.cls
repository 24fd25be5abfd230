Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Workbooks
        Adopt book
    Next book
    ' Excel refuses to describe the macros of a hidden workbook.
    On Error Resume Next
    Application.ScreenUpdating = False
    Me.IsAddin = False
    DescribeFunctions
    Me.IsAddin = True
    Me.Saved = True
    Application.ScreenUpdating = True
End Sub

Private Sub Workbook_BeforeClose(Cancel As Boolean)
    CancelPoll
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    If Not Wb.IsAddin Then Adopt Wb
End Sub
