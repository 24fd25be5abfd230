Option Explicit
Option Private Module

' The parts of a results sheet for which xlwings has no call. Each argument is a plain value, as macOS needs.

Public Sub GeoRiskClear(ByVal bookName As String, ByVal sheetName As String)
    Dim sheet As Worksheet
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    Do While sheet.Shapes.Count > 0
        sheet.Shapes(1).Delete
    Loop
    sheet.Cells.Clear
    sheet.ResetAllPageBreaks
End Sub

Public Sub GeoRiskChart(ByVal bookName As String, ByVal sheetName As String, ByVal x As Double, ByVal y As Double, ByVal wide As Double, ByVal tall As Double, ByVal bars As Boolean)
    With Workbooks(bookName).Worksheets(sheetName).ChartObjects.Add(x, y, wide, tall).Chart
        .ChartType = IIf(bars, xlColumnClustered, xlXYScatterLines)
        Do While .SeriesCollection.Count > 0  ' Excel may guess series from the selection
            .SeriesCollection(1).Delete
        Loop
    End With
End Sub

Public Sub GeoRiskSeries(ByVal bookName As String, ByVal sheetName As String, ByVal xCells As String, ByVal yCells As String, ByVal look As String, ByVal colour As Long)
    Dim sheet As Worksheet, onSheet As String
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
End Sub

' The y axis is logarithmic where its ends are given.
Public Sub GeoRiskAxes(ByVal bookName As String, ByVal sheetName As String, ByVal heading As String, ByVal xTitle As String, ByVal yTitle As String, ByVal lowest As Double, ByVal highest As Double)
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
End Sub

Public Sub GeoRiskFinish(ByVal bookName As String, ByVal sheetName As String, ByVal printed As String, ByVal breaks As String, ByVal alarm As String)
    Dim sheet As Worksheet, first As Variant
    Set sheet = Workbooks(bookName).Worksheets(sheetName)
    With sheet.Range("A3").FormatConditions.Add(xlCellValue, xlEqual, "=""" & alarm & """")
        .Font.Color = RGB(192, 0, 0)
    End With
    On Error Resume Next  ' a hidden sheet cannot be shown, and a machine with no printer has no page set-up
    If ActiveWorkbook.Name = bookName Then
        sheet.Activate
        ActiveWindow.DisplayGridlines = False
    End If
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
