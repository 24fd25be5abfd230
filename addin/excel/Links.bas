Option Explicit
Option Private Module

' Makes the GR_ formulas of a workbook from another machine, or another program, call this add-in.
Public LinkTrouble As String  ' why the last workbook's link could not be repointed

Public Sub Adopt(ByVal book As Workbook)
    Dim links As Variant, link As Variant, sheet As Worksheet
    On Error Resume Next  ' a protected workbook stays as it is
    LinkTrouble = ""
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If LCase$("/" & link) Like "*[\/:]" & LCase$(ThisWorkbook.Name) And link <> ThisWorkbook.FullName Then
                Err.Clear
                book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                If Err.Number <> 0 Then LinkTrouble = book.Name & " still calls " & link & " (" & Err.Description & "). Unprotect it and press Check, or change the source under Data, Edit Links."
            End If
        Next link
    End If
    For Each sheet In book.Worksheets
        Respell sheet, "GEORISK.FUNCTIONS."
        Respell sheet, "_xludf.GR_"
        RetypeUnknown sheet
    Next sheet
End Sub

' A plain GR_ call in a file may not find the add-in until it is typed again.
Private Sub RetypeUnknown(ByVal sheet As Worksheet)
    Dim failed As Range, cell As Object
    On Error Resume Next
    Set failed = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
    If failed Is Nothing Then Exit Sub
    For Each cell In failed.Cells
        If InStr(1, cell.Formula, "GR_", vbTextCompare) > 0 Then
            If CLng(cell.Value2) = xlErrName Then RespellCell cell, "GR_"
        End If
    Next cell
End Sub

' Find and Replace would change the user's own settings for that dialog, and text as well as formulas.
Private Sub Respell(ByVal sheet As Worksheet, ByVal prefix As String)
    Dim formulas As Range, part As Range, cell As Object, typed As Variant, item As Variant
    On Error Resume Next
    Set formulas = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    If formulas Is Nothing Then Exit Sub
    For Each part In formulas.Areas
        typed = part.Formula
        If Not IsArray(typed) Then typed = Array(typed)
        For Each item In typed
            If InStr(1, item, prefix, vbTextCompare) > 0 Then
                For Each cell In part.Cells
                    If InStr(1, cell.Formula, prefix, vbTextCompare) > 0 Then RespellCell cell, prefix
                Next cell
                Exit For
            End If
        Next item
    Next part
End Sub

Private Sub RespellCell(ByVal cell As Object, ByVal prefix As String)
    On Error Resume Next
    If cell.HasArray And Len(cell.Formula) > 255 Then  ' more than FormulaArray takes
        cell.CurrentArray.Replace prefix, "GR_", xlPart, , False
    ElseIf cell.HasArray Then
        cell.CurrentArray.FormulaArray = Respelled(cell.FormulaArray, prefix)
    ElseIf HasSpills(cell) Then
        cell.Formula2 = Respelled(cell.Formula2, prefix)
    Else
        cell.Formula = Respelled(cell.Formula, prefix)
    End If
End Sub

Private Function Respelled(ByVal typed As String, ByVal prefix As String) As String
    Dim parts As Variant, i As Long
    parts = Split(typed, """")
    For i = 0 To UBound(parts) Step 2  ' the odd parts are text
        parts(i) = Replace(parts(i), prefix, "GR_", 1, -1, vbTextCompare)
    Next i
    Respelled = Join(parts, """")
End Function
