Option Explicit
Option Private Module

' Each call from Python crosses processes, so these give it a workbook in a few large pieces, as JSON.
' Text is the one kind of result that arrives alike on Windows and macOS.
' An error comes back as character 21 and its text: under Application.Run it would open the End or Debug box.

Private spillsKnown As Boolean
Private spills As Boolean

Public Function GeoRiskOutline(ByVal bookName As String) As String
    Dim book As Workbook, item As Object, table As Object, column As Object
    Dim sheets As New Json, names As New Json, tables As New Json, columns As Json
    On Error GoTo Failed
    Set book = Workbooks(bookName)
    For Each item In book.Worksheets
        sheets.Add "[" & Engine.Quoted(item.Name) & ",""" & item.UsedRange.Address & """]"
        For Each table In item.ListObjects
            Set columns = New Json
            For Each column In table.ListColumns
                columns.Add Engine.Quoted(column.Name)
            Next column
            tables.Add "[" & Engine.Quoted(table.Name) & "," & Engine.Quoted(Engine.PlaceOf(table.Range)) & "," & columns.List & "," & Flag(table.ShowHeaders) & "," & Flag(table.ShowTotals) & "]"
        Next table
    Next item
    For Each item In book.Names
        names.Add "[" & Engine.Quoted(item.Name) & "," & Engine.Quoted(item.RefersTo) & "]"
    Next item
    GeoRiskOutline = "[" & sheets.List & "," & names.List & "," & tables.List & "," & Flag(Application.Iteration) & "]"
    Exit Function
Failed:
    GeoRiskOutline = Chr$(21) & Err.Description
End Function

' Whether this Excel has spills; then each formula's row, column, text, whether it is in an array formula, and its spill.
' CurrentArray is not asked: during a calculation it may give the one cell.
Public Function GeoRiskFormulas(ByVal bookName As String, ByVal sheetName As String) As String
    Dim used As Object, cell As Object, typed As Variant, found As New Json, spill As String, r As Long, c As Long
    On Error GoTo Failed
    Set used = Workbooks(bookName).Worksheets(sheetName).UsedRange
    If used.Rows.Count = 1 And used.Columns.Count = 1 Then Set used = used.Resize(1, 2)
    If HasSpills(used.Cells(1, 1)) Then typed = used.Formula2 Else typed = used.Formula
    For r = 1 To UBound(typed, 1)
        For c = 1 To UBound(typed, 2)
            If Left$(typed(r, c), 1) = "=" Then
                Set cell = used.Cells(r, c)
                spill = ""
                If spills Then
                    If cell.HasSpill Then spill = cell.SpillParent.SpillingToRange.Address
                End If
                If cell.HasFormula Then found.Add "[" & cell.Row & "," & cell.Column & "," & Engine.Quoted(typed(r, c)) & "," & Flag(cell.HasArray) & ",""" & spill & """]"
            End If
        Next c
    Next r
    GeoRiskFormulas = "[" & Flag(spills) & "," & found.List & "]"
    Exit Function
Failed:
    GeoRiskFormulas = Chr$(21) & Err.Description
End Function

' Only the ranges that are asked for: during a calculation, to read a cell that comes later is circular.
' Value would round a cell that is formatted as currency to four decimals.
Public Function GeoRiskValues(ByVal bookName As String, ByVal sheetName As String, ByVal addresses As String) As String
    Dim sheet As Worksheet, address As Variant, found As New Json
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    For Each address In Split(addresses)
        found.Add Engine.GridText(sheet.Range(address).Value2)
    Next address
    GeoRiskValues = found.List
    Exit Function
Failed:
    GeoRiskValues = Chr$(21) & Err.Description
End Function

Public Function GeoRiskFormat(ByVal bookName As String, ByVal sheetName As String, ByVal address As String) As String
    On Error GoTo Failed
    GeoRiskFormat = Workbooks(bookName).Worksheets(sheetName).Range(address).NumberFormat
    Exit Function
Failed:
    GeoRiskFormat = Chr$(21) & Err.Description
End Function

' On a sheet with a filter in force, Excel counts every hidden row as filtered.
Public Function GeoRiskHiddenRows(ByVal bookName As String, ByVal sheetName As String, ByVal top As Long, ByVal bottom As Long, ByVal filteredOnly As Boolean) As String
    Dim sheet As Object, r As Long, found As New Json
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    If filteredOnly Then
        If Not sheet.FilterMode Then bottom = 0
    End If
    For r = top To bottom
        If sheet.Rows(r).Hidden Then found.Add CStr(r)
    Next r
    GeoRiskHiddenRows = found.List
    Exit Function
Failed:
    GeoRiskHiddenRows = Chr$(21) & Err.Description
End Function

' Bound late, so that an Excel without Formula2 still compiles this.
Public Function HasSpills(ByVal cell As Object) As Boolean
    If Not spillsKnown Then
        On Error Resume Next
        spills = Len(cell.Formula2) >= 0
        spillsKnown = True
    End If
    HasSpills = spills
End Function

' CStr would spell it in the user's language.
Private Function Flag(ByVal value As Boolean) As String
    Flag = IIf(value, "true", "false")
End Function
