Option Explicit

' On macOS a cell cannot call Python. During Calculate it leaves a request, and finds the answer on
' the next pass. At any other time it shows #N/A, and so never an answer to other inputs.

Private collecting As Boolean
Private pending As String
Private answers As Collection

Public Function Answer(ByVal functionName As String, ByVal bookName As String, ByRef sent As Variant) As Variant
    Dim request As String, i As Long
    Answer = CVErr(xlErrNA)
    If Not collecting Then Exit Function
    request = "[" & Quoted(functionName) & "," & Quoted(bookName) & "," & Quoted(sent(0))
    For i = 1 To UBound(sent)
        If IsMissing(sent(i)) Then request = request & ",null" Else request = request & "," & ArgumentText(sent(i))
    Next i
    request = request & "]"
    On Error GoTo Unanswered
    Answer = answers(request)
    Exit Function
Unanswered:
    If InStr(pending, request) = 0 Then pending = pending & vbLf & request
End Function

Public Function Collect() As String
    If Not collecting Then Set answers = New Collection
    collecting = True
    pending = ""
    Application.CalculateFull
    Collect = Mid$(pending, 2)
End Function

Public Sub Keep(ByVal request As String, ByVal coded As String)
    Dim lines As Variant, items As Variant, grid() As Variant, r As Long, c As Long
    lines = Split(coded, vbLf)
    ReDim grid(0 To UBound(lines), 0 To UBound(Split(lines(0), vbTab)))
    For r = 0 To UBound(lines)
        items = Split(lines(r), vbTab)
        For c = 0 To UBound(items)
            Select Case Left$(items(c), 1)
                Case "n": grid(r, c) = Val(Mid$(items(c), 2))
                Case "e": grid(r, c) = CVErr(CLng(Mid$(items(c), 2)))
                Case Else: grid(r, c) = Mid$(items(c), 2)
            End Select
        Next c
    Next r
    If UBound(grid, 1) + UBound(grid, 2) = 0 Then answers.Add grid(0, 0), request Else answers.Add grid, request
End Sub

Public Sub Forget()
    collecting = False
    Set answers = Nothing
End Sub

Private Function ArgumentText(ByRef value As Variant) As String
    Dim r As Long, c As Long, row As String, rows As String
    If Not IsArray(value) Then
        rows = ",[" & ItemText(value) & "]"
    ElseIf Engine.HasRows(value) Then
        For r = LBound(value, 1) To UBound(value, 1)
            row = ""
            For c = LBound(value, 2) To UBound(value, 2)
                row = row & "," & ItemText(value(r, c))
            Next c
            rows = rows & ",[" & Mid$(row, 2) & "]"
        Next r
    Else
        For c = LBound(value) To UBound(value)
            row = row & "," & ItemText(value(c))
        Next c
        rows = ",[" & Mid$(row, 2) & "]"
    End If
    ArgumentText = "[" & Mid$(rows, 2) & "]"
End Function

Private Function ItemText(ByVal item As Variant) As String
    Select Case VarType(item)
        Case vbEmpty: ItemText = "null"
        Case vbString: ItemText = Quoted(item)
        Case vbBoolean: ItemText = IIf(item, "true", "false")
        Case vbError: ItemText = "{""error"":" & CLng(item) & "}"
        Case Else: ItemText = "{""number"":""" & Str$(item) & """}"
    End Select
End Function

' As JSON. A Collection's keys ignore letter case, so capitals are spelled by number too.
Private Function Quoted(ByVal words As String) As String
    Dim i As Long, letter As String, spelled As String
    For i = 1 To Len(words)
        letter = Mid$(words, i, 1)
        If letter Like "[a-z0-9]" Then spelled = spelled & letter Else spelled = spelled & "\u" & Right$("000" & Hex$(AscW(letter)), 4)
    Next i
    Quoted = """" & spelled & """"
End Function
