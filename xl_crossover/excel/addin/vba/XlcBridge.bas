Attribute VB_Name = "XlcBridge"
' Requests to the one Python process, which is started when needed. excel/server.py answers them.
Option Explicit
Option Private Module

' The number of an error whose description is written for the user.
Public Const FAILURE As Long = 1000
Private Const CANCELLED As Long = 18

' After Python fails to start, requests fail at once for this long, or each cell would wait in turn.
Private Const PAUSE_SECONDS As Long = 60

Private running As Boolean
Private pausedUntil As Date
Private pauseReason As String

' Python's reply. A failure is one text that starts with an error code, such as "#NUM! ...".
Public Function Reply(ByVal request As Variant) As Variant
    Dim answer As Variant, trouble As String
    If running Then running = Delivered(request, answer, trouble)
    If Not running And Now >= pausedUntil Then
        running = Started(trouble)
        If running Then running = Delivered(request, answer, trouble)
        If Not running Then Pause trouble
    End If
    If running Then Reply = answer Else Reply = pauseReason
End Function

' For the ribbon: the reply, with a failure raised as an error.
Public Function Ask(ByVal request As Variant) As Variant
    Dim answer As Variant
    answer = Reply(request)
    If IsFailure(answer) Then Err.Raise FAILURE, , Mid$(answer, InStr(answer, " ") + 1)
    Ask = answer
End Function

Public Function IsFailure(answer As Variant) As Boolean
    If VarType(answer) = vbString Then IsFailure = (Left$(answer, 1) = "#")
End Function

' Never an empty text.
Public Function ErrorInWords(ByVal errorNumber As Long, ByVal errorText As String) As String
    Select Case errorNumber
        Case FAILURE: ErrorInWords = errorText
        Case CANCELLED: ErrorInWords = "Stopped."
        Case Else: ErrorInWords = "Excel reported error " & errorNumber & ": " & errorText
    End Select
End Function

Public Sub EndPause()
    pausedUntil = 0
End Sub

Private Function Started(trouble As String) As Boolean
    On Error GoTo failed
    StartPython
    Started = True
    Exit Function
failed:
    If Err.Number = CANCELLED Then Err.Raise CANCELLED
    trouble = Replace(Err.Description, vbLf, " ")
End Function

Private Function Delivered(request As Variant, answer As Variant, trouble As String) As Boolean
    On Error GoTo failed
    answer = SendToPython(request)
    Delivered = True
    Exit Function
failed:
    If Err.Number = CANCELLED Then Err.Raise CANCELLED
    trouble = CauseOnly(Err.Description)
End Function

' If our package cannot be imported, COM reports a whole traceback, in either order.
Private Function CauseOnly(ByVal report As String) As String
    Dim part As Variant
    For Each part In Split(Replace(report, vbCr, ""), vbLf)
        If CauseOnly = "" And Left$(part, 1) <> " " And InStr(part, "Traceback") = 0 Then CauseOnly = part
    Next
End Function

Private Sub Pause(ByVal trouble As String)
    pausedUntil = DateAdd("s", PAUSE_SECONDS, Now)
    pauseReason = "#VALUE! Excel could not reach Python, which does the calculations. " & _
        "To find the cure, run install.ps1 -Doctor. The cause: " & trouble
End Sub
