Option Explicit
Option Private Module

Public Engine As New Bridge
Public Waiting As New Requests
Private nextPoll As Date

Public Sub GeoRiskButton(control As IRibbonControl)
    GeoRiskPress control.Tag
End Sub

Public Sub GeoRiskTemplate(control As IRibbonControl)
    On Error GoTo Failed
    Adopt Workbooks.Add(Engine.TemplatePath(control.Tag))
    Exit Sub
Failed:
    SayFailure Err.Description
End Sub

Public Sub GeoRiskImport(control As IRibbonControl)
    Dim chosen As Variant, button As String
    On Error GoTo Failed
    button = "import"
    If control.Tag = "project" Then button = "project"
    #If Mac Then
        Dim paths As String
        Do  ' on macOS it takes no filter, and gives one file, so a project asks until Cancel
            chosen = Application.GetOpenFilename()
            If VarType(chosen) <> vbString Then Exit Do
            If InStr(paths & vbLf, vbLf & chosen & vbLf) > 0 Then Exit Do
            paths = paths & vbLf & chosen
        Loop While button = "project"
        If paths <> "" Then AppleScriptTask "GeoRisk.applescript", "press", button & vbTab & Mid$(paths, 2) & vbTab
    #Else
        chosen = Application.GetOpenFilename("Site files and reactions,*.ags;*.gef;*.xml;*.csv;*.txt;*.xlsx", 1, "Choose the files", , True)
        If IsArray(chosen) Then GeoRiskImportFiles Join(chosen, vbTab), button
    #End If
    Exit Sub
Failed:
    SayFailure Err.Description
End Sub

#If Mac = 0 Then
Public Sub GeoRiskImportFiles(ByVal paths As String, ByVal button As String)
    Dim reply As Variant
    Engine.TryAgain
    reply = Split(Engine.CallPython("import_files", Array(paths, button), ThisWorkbook), vbTab, 2)
    GeoRiskImported reply(0), reply(1)
End Sub
#End If

Public Sub GeoRiskImported(ByVal path As String, ByVal summary As String)
    On Error GoTo Failed
    If path <> "" Then Adopt Workbooks.Add(path)
    GeoRiskSay summary
    Exit Sub
Failed:
    SayFailure Err.Description
End Sub

Public Sub GeoRiskOnMac(control As IRibbonControl, ByRef visible As Variant)
    #If Mac Then
        visible = True
    #Else
        visible = False
    #End If
End Sub

Public Sub GeoRiskPress(ByVal button As String)
    On Error GoTo Failed
    If TypeName(ActiveSheet) <> "Worksheet" And button <> "stop" Then
        GeoRiskSay "Open a worksheet first, or choose New from template."
        Exit Sub
    End If
    Engine.TryAgain
    If button <> "stop" Then HasSpills ActiveCell
    If button = "check" Or button = "calculate" Then
        Adopt ActiveWorkbook
        GeoRiskSay LinkTrouble
    End If
    #If Mac Then
        If button = "stop" Then
            AppleScriptTask "GeoRisk.applescript", "press", button & vbTab & vbTab
        Else
            AppleScriptTask "GeoRisk.applescript", "press", button & vbTab & ActiveWorkbook.Name & vbTab & Engine.PlaceOf(ActiveCell)
        End If
    #Else
        If button = "stop" Then
            Engine.CallPython "stop", Array(), ThisWorkbook
        Else
            GeoRiskSay Engine.CallPython("press", Array(button, Engine.PlaceOf(ActiveCell)), ActiveWorkbook)
        End If
        If nextPoll = 0 Then GeoRiskPoll
    #End If
    Exit Sub
Failed:
    SayFailure Err.Description
End Sub

#If Mac = 0 Then
' Excel runs this only while it is idle, so the results never arrive in the middle of an edit.
Public Sub GeoRiskPoll()
    Dim reply As Variant
    On Error GoTo Failed
    nextPoll = 0
    reply = Split(Engine.CallPython("poll", Array(), ThisWorkbook), vbTab, 2)
    If reply(0) = "" Then
        Application.StatusBar = False
        GeoRiskSay reply(1)
    Else
        Application.StatusBar = reply(0)
        nextPoll = Now + TimeSerial(0, 0, 1)
        Application.OnTime nextPoll, "'" & ThisWorkbook.Name & "'!GeoRiskPoll"
    End If
    Exit Sub
Failed:
    Application.StatusBar = False
    SayFailure Err.Description
End Sub
#End If

' A poll left waiting would open the add-in again.
Public Sub CancelPoll()
    On Error Resume Next
    If nextPoll <> 0 Then Application.OnTime nextPoll, "'" & ThisWorkbook.Name & "'!GeoRiskPoll", , False
    nextPoll = 0
End Sub

Public Sub GeoRiskSay(ByVal message As String)
    If message <> "" Then Engine.Say message
End Sub

Private Sub SayFailure(ByVal cause As String)
    GeoRiskSay Left$(Split(cause & vbLf, vbLf)(0), 300) & " Run georisk-xl doctor in a terminal for the remedy."
End Sub

Public Sub GeoRiskRecalculate()
    On Error Resume Next  ' a cell that cannot be calculated shows that itself
    If Application.Calculation = xlCalculationManual Then Application.Calculate
End Sub

' The Calculate button's Python calls these three.
Public Function GeoRiskRequests() As String
    GeoRiskRequests = Waiting.Collect()
End Function

Public Sub GeoRiskAnswer(ByVal request As String, ByVal coded As String)
    Waiting.Keep request, coded
End Sub

Public Sub GeoRiskForget()
    Waiting.Forget
End Sub
