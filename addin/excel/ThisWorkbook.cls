Option Explicit

Private watching As Object

Private Sub Workbook_Open()
    Dim book As Workbook
    Set watching = New Watcher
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
    Engine.EndPython
End Sub
