Option Explicit
Option Private Module

' Draws a results sheet in a few calls from Python. Each argument is a plain value, as macOS needs.
' Under Application.Run an error would open the End or Debug box, so each macro keeps it for Python to ask for.

Private trouble As String

Public Function GeoRiskTrouble() As String
    GeoRiskTrouble = trouble
    trouble = ""
End Function

' What would keep a results sheet from being drawn: "workbook", "sheet" or nothing.
Public Function GeoRiskProtected(ByVal bookName As String, ByVal sheetName As String) As String
    Dim item As Object
    On Error GoTo Failed
    If Workbooks(bookName).ProtectStructure Then GeoRiskProtected = "workbook"
    For Each item In Workbooks(bookName).Worksheets
        If item.Name = sheetName Then GeoRiskProtected = IIf(item.ProtectContents Or item.ProtectDrawingObjects, "sheet", "")
    Next item
    Exit Function
Failed:
    GeoRiskProtected = Chr$(21) & Err.Description
End Function

Public Sub GeoRiskClear(ByVal bookName As String, ByVal sheetName As String)
    Dim book As Workbook, sheet As Worksheet, item As Object, i As Long
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    Set book = Workbooks(bookName)
    For Each item In book.Worksheets
        If item.Name = sheetName Then Set sheet = item
    Next item
    If sheet Is Nothing Then
        Set sheet = book.Worksheets.Add(, book.Sheets(book.Sheets.Count))
        sheet.Name = sheetName
    End If
    For i = sheet.Shapes.Count To 1 Step -1
        sheet.Shapes(i).Delete
    Next i
    sheet.Cells.Clear
    sheet.ResetAllPageBreaks
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

' Rows end in character 30 and cells in 31. Text has an apostrophe first, which keeps Excel from reading it as anything else.
Public Sub GeoRiskWrite(ByVal bookName As String, ByVal sheetName As String, ByVal address As String, ByVal text As String)
    Dim target As Range, rows As Variant, items As Variant, values() As Variant, r As Long, c As Long
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    Set target = Workbooks(bookName).Worksheets(sheetName).Range(address)
    ReDim values(1 To target.Rows.Count, 1 To target.Columns.Count)
    rows = Split(text, Chr$(30))
    For r = 0 To UBound(rows)
        items = Split(rows(r), Chr$(31))
        For c = 0 To UBound(items)
            Select Case Left$(items(c), 1)
                Case "": values(r + 1, c + 1) = Empty
                Case "'": values(r + 1, c + 1) = items(c)
                Case "T", "F": values(r + 1, c + 1) = (items(c) = "True")
                Case Else: values(r + 1, c + 1) = Val(items(c))
            End Select
        Next c
    Next r
    target.Value2 = values
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

' A line for each range: its address, then what to set and its value, between tabs.
' VBA reads a number format in English, where a call from Python would read it in the user's locale.
Public Sub GeoRiskSet(ByVal bookName As String, ByVal sheetName As String, ByVal orders As String)
    Dim sheet As Worksheet, order As Variant, parts As Variant, i As Long
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    For Each order In Split(orders, vbLf)
        parts = Split(order, vbTab)
        With sheet.Range(parts(0))
            For i = 1 To UBound(parts) Step 2
                Select Case parts(i)
                    Case "size": .Font.Size = Val(parts(i + 1))
                    Case "colour": .Font.Color = CLng(parts(i + 1))
                    Case "bold": .Font.Bold = True
                    Case "fill": .Interior.Color = CLng(parts(i + 1))
                    Case "wrap": .WrapText = True
                    Case "format": .NumberFormat = parts(i + 1)
                    Case "formula": .Formula = parts(i + 1)
                    Case "width": .ColumnWidth = Val(parts(i + 1))
                    Case "height": .RowHeight = Val(parts(i + 1))
                    Case "merge": .Merge
                    Case "align"
                        .HorizontalAlignment = IIf(parts(i + 1) = "right", xlRight, xlLeft)
                        .VerticalAlignment = xlCenter
                End Select
            Next i
        End With
    Next order
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

Public Sub GeoRiskChart(ByVal bookName As String, ByVal sheetName As String, ByVal x As Double, ByVal row As Long, ByVal wide As Double, ByVal tall As Double, ByVal bars As Boolean)
    Dim sheet As Worksheet
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    With sheet.ChartObjects.Add(x, sheet.Cells(row, 1).Top + 4, wide, tall).Chart
        .ChartType = IIf(bars, xlColumnClustered, xlXYScatterLines)
        Do While .SeriesCollection.Count > 0  ' Excel may guess series from the selection
            .SeriesCollection(1).Delete
        Loop
    End With
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

Public Sub GeoRiskSeries(ByVal bookName As String, ByVal sheetName As String, ByVal xCells As String, ByVal yCells As String, ByVal look As String, ByVal colour As Long)
    Dim sheet As Worksheet, onSheet As String
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    onSheet = "='" & Replace(sheetName, "'", "''") & "'!"
    With LastChart(sheet).SeriesCollection.NewSeries
        .Values = onSheet & sheet.Range(yCells).Address
        .XValues = onSheet & sheet.Range(xCells).Address
        .Name = onSheet & sheet.Range(yCells).Cells(1, 1).Offset(-1, 0).Address
        If look = "bars" Then
            .Format.Fill.ForeColor.RGB = colour
            Exit Sub
        End If
        If look = "points" Then
            .ChartType = xlXYScatter
        Else
            .Format.Line.ForeColor.RGB = colour
            .Format.Line.DashStyle = IIf(look = "dashed", msoLineDash, msoLineSolid)
            .Format.Line.Weight = IIf(look = "dashed", 1, 1.75)
        End If
        If look = "points" Or look = "marked" Then
            .MarkerStyle = xlMarkerStyleCircle
            .MarkerSize = 5
            .MarkerBackgroundColor = colour
            .MarkerForegroundColor = colour
        Else
            .MarkerStyle = xlMarkerStyleNone
        End If
    End With
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

' The y axis is logarithmic where its ends are given.
Public Sub GeoRiskAxes(ByVal bookName As String, ByVal sheetName As String, ByVal heading As String, ByVal xTitle As String, ByVal yTitle As String, ByVal lowest As Double, ByVal highest As Double)
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    With LastChart(Workbooks(bookName).Worksheets(sheetName))
        .HasTitle = True
        .ChartTitle.Characters.Text = heading
        .ChartTitle.Characters.Font.Size = 11
        .HasLegend = .SeriesCollection.Count > 1
        If .SeriesCollection.Count > 1 Then .Legend.Position = xlLegendPositionBottom
        NameAxis .Axes(xlCategory), xTitle
        NameAxis .Axes(xlValue), yTitle
        .Axes(xlValue).MajorGridlines.Format.Line.ForeColor.RGB = RGB(224, 224, 224)
        If lowest > 0 Then
            .Axes(xlValue).ScaleType = xlScaleLogarithmic
            .Axes(xlValue).MinimumScale = lowest
            .Axes(xlValue).MaximumScale = highest
            .Axes(xlValue).TickLabels.NumberFormat = "0E+00"
        End If
    End With
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

Public Sub GeoRiskFinish(ByVal bookName As String, ByVal sheetName As String, ByVal alarm As String)
    Dim sheet As Worksheet
    If trouble <> "" Then Exit Sub
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    With sheet.Range("A3").FormatConditions.Add(xlCellValue, xlEqual, "=""" & alarm & """")
        .Font.Color = RGB(192, 0, 0)
    End With
    If ActiveWorkbook Is Nothing Then Exit Sub
    If ActiveWorkbook.Name = bookName And sheet.Visible = xlSheetVisible Then
        sheet.Activate
        ActiveWindow.DisplayGridlines = False
    End If
    Exit Sub
Failed:
    trouble = Err.Description
End Sub

' A machine with no printer has no page set-up. So this may fail, and comes last.
Public Sub GeoRiskPrinting(ByVal bookName As String, ByVal sheetName As String, ByVal printed As String, ByVal breaks As String)
    Dim sheet As Worksheet, first As Variant
    On Error Resume Next
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    With sheet.PageSetup
        .PrintArea = printed
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = False
    End With
    For Each first In Split(breaks)
        sheet.HPageBreaks.Add sheet.Cells(CLng(first), 1)
    Next first
End Sub

Private Function LastChart(ByVal sheet As Worksheet) As Object
    Set LastChart = sheet.ChartObjects(sheet.ChartObjects.Count).Chart
End Function

Private Sub NameAxis(ByVal axis As Object, ByVal heading As String)
    axis.HasTitle = True
    axis.AxisTitle.Characters.Text = heading
    axis.TickLabelPosition = xlTickLabelPositionLow
End Sub
