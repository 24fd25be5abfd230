Option Explicit

' The one way from Excel to Python. It is a class, so that no cell formula can call it.

#If Mac Then
#ElseIf Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{{dll_version}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{dll_version}}.dll" (ByRef server As Variant, ByVal launch As String, ByVal mode As Long) As Long
    Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal file As String) As LongPtr
#Else
    Private Const DLL_NAME As String = "xlwings32-{{dll_version}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{dll_version}}.dll" (ByRef server As Variant, ByVal launch As String, ByVal mode As Long) As Long
    Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal file As String) As LongPtr
#End If
#If Mac = 0 Then
    Private Declare PtrSafe Function MessageBoxW Lib "user32" (ByVal window As LongPtr, ByVal words As LongPtr, ByVal heading As LongPtr, ByVal style As Long) As Long
#End If

Private started As Boolean
Private startFailure As String  ' kept, so that each cell does not wait for Python to fail again

Public Function CellFunction(ByVal functionName As String, ByVal args As Variant) As Variant
    Dim book As Workbook, sent() As Variant, places As String, i As Long
    On Error GoTo Failed
    Set book = CallingBook()
    ReDim sent(0 To UBound(args) + 1)
    For i = 0 To UBound(args)
        If TypeName(args(i)) = "Range" Then
            sent(i + 1) = Clipped(args(i)).Value2
            If NotYetCalculated(Clipped(args(i)), sent(i + 1)) Then
                CellFunction = CVErr(xlErrNA)
                Exit Function
            End If
            HasSpills args(i).Cells(1, 1)
            If args(i).Worksheet.Parent.Name = book.Name Then places = places & PlaceOf(Clipped(args(i)))
        Else
            sent(i + 1) = args(i)
        End If
        places = places & vbTab
    Next i
    sent(0) = places
    #If Mac Then
        CellFunction = Waiting.Answer(functionName, book.Name, sent)
    #Else
        CellFunction = WithErrors(CallPython(functionName, sent, book))
    #End If
    Exit Function
Failed:
    CellFunction = CVErr(xlErrValue)
End Function

Public Function PlaceOf(ByVal area As Range) As String
    PlaceOf = area.Worksheet.Name & "!" & area.Address
End Function

Public Function TemplatePath(ByVal template As String) As String
    TemplatePath = {{templates}} & template & ".xlsx"
End Function

#If Mac = 0 Then
' The command is fixed and isolated: nothing in a workbook, or beside it, can change what runs.
Public Function CallPython(ByVal functionName As String, ByVal args As Variant, ByVal book As Workbook) As Variant
    Dim server As Variant
    If startFailure = "" Then
        If LoadLibraryA({{dll_folder}} & "\" & DLL_NAME) = 0 Then
            startFailure = DLL_NAME & " was not found."
        ElseIf XLPyDLLActivateAuto(server, LaunchCommand(), 1) <> 0 Then
            startFailure = "Python did not start: " & Replace(Replace(CStr(server), vbCr, ""), vbLf, " ")
        End If
    End If
    If startFailure <> "" Then Err.Raise 1000, , startFailure
    started = True
    CallPython = server.CallUDF("georisk_xl.hosts.excel.udfs", functionName, args, book)
End Function

Private Function LaunchCommand() As String
    LaunchCommand = """" & {{python}} & """ -I -m georisk_xl.hosts.excel serve $(CLSID)"
End Function
#End If

' A Python that still held a workbook would keep a hidden Excel alive.
Public Sub EndPython()
    #If Mac = 0 Then
        Dim server As Variant
        On Error Resume Next
        If started Then XLPyDLLActivateAuto server, LaunchCommand(), -1
        started = False
    #End If
End Sub

' On Windows, MsgBox has only the letters of the code page, where a beta is lost.
Public Sub Say(ByVal message As String)
    Dim heading As String
    heading = "GeoRisk XL"
    #If Mac Then
        MsgBox message, vbInformation, heading
    #Else
        MessageBoxW Application.Hwnd, StrPtr(message), StrPtr(heading), vbInformation
    #End If
End Sub

Public Sub TryAgain()
    startFailure = ""
End Sub

' Excel first calls with Empty for a formula that it has yet to calculate, and calls again once it has.
Private Function NotYetCalculated(ByVal area As Range, ByRef values As Variant) As Boolean
    Dim typed As Variant, r As Long, c As Long
    typed = area.Formula
    If Not IsArray(values) Then
        NotYetCalculated = IsEmpty(values) And Len(typed) > 0
        Exit Function
    End If
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsEmpty(values(r, c)) And Len(typed(r, c)) > 0 Then NotYetCalculated = True
        Next c
    Next r
End Function

' The workbook that is calculating need not be the active one.
Private Function CallingBook() As Workbook
    If TypeName(Application.Caller) = "Range" Then
        Set CallingBook = Application.Caller.Worksheet.Parent
    Else
        Set CallingBook = ActiveWorkbook
    End If
End Function

' Without the empty cells that a whole-column reference drags along.
Private Function Clipped(ByVal area As Range) As Range
    Dim used As Range, tall As Long, wide As Long
    If area.Areas.Count > 1 Then Err.Raise 1000
    Set Clipped = area
    If CDbl(area.Rows.Count) * area.Columns.Count <= 10000 Then Exit Function
    Set used = area.Worksheet.UsedRange
    tall = Between(used.Row + used.Rows.Count - area.Row, area.Rows.Count)
    wide = Between(used.Column + used.Columns.Count - area.Column, area.Columns.Count)
    Set Clipped = area.Resize(tall, wide)
End Function

Private Function Between(ByVal size As Long, ByVal most As Long) As Long
    Between = IIf(size < 1, 1, IIf(size > most, most, size))
End Function

' Python sends each number as a Double, and each error as its Long. One row comes flat.
Private Function WithErrors(ByVal result As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(result) Then
        If VarType(result) = vbLong Then result = CVErr(result)
    ElseIf HasRows(result) Then
        For r = LBound(result, 1) To UBound(result, 1)
            For c = LBound(result, 2) To UBound(result, 2)
                If VarType(result(r, c)) = vbLong Then result(r, c) = CVErr(result(r, c))
            Next c
        Next r
    Else
        For c = LBound(result) To UBound(result)
            If VarType(result(c)) = vbLong Then result(c) = CVErr(result(c))
        Next c
    End If
    WithErrors = result
End Function

Public Function HasRows(ByRef items As Variant) As Boolean
    On Error Resume Next
    HasRows = UBound(items, 2) >= LBound(items, 2)
End Function

' As JSON: a list of rows.
Public Function GridText(ByRef value As Variant) As String
    Dim r As Long, c As Long, row As New Json, rows As New Json
    If Not IsArray(value) Then
        rows.Add "[" & ItemText(value) & "]"
    ElseIf HasRows(value) Then
        For r = LBound(value, 1) To UBound(value, 1)
            Set row = New Json
            For c = LBound(value, 2) To UBound(value, 2)
                row.Add ItemText(value(r, c))
            Next c
            rows.Add row.List
        Next r
    Else
        For c = LBound(value) To UBound(value)
            row.Add ItemText(value(c))
        Next c
        rows.Add row.List
    End If
    GridText = rows.List
End Function

' Str$ alone writes a decimal point in every locale. It keeps 15 digits, so the rest follows it.
Private Function ItemText(ByVal item As Variant) As String
    Select Case VarType(item)
        Case vbEmpty: ItemText = "null"
        Case vbString: ItemText = Quoted(item)
        Case vbBoolean: ItemText = IIf(item, "true", "false")
        Case vbError: ItemText = "{""error"":" & CLng(item) & "}"
        Case Else: ItemText = "{""number"":""" & Str$(item) & """,""rest"":""" & Str$(item - Val(Str$(item))) & """}"
    End Select
End Function

Public Function Quoted(ByVal words As String) As String
    Quoted = """" & Replace(Replace(words, "\", "\\"), """", "\""") & """"
End Function
