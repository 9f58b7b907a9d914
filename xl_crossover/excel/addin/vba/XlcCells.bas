Attribute VB_Name = "XlcCells"
' What every worksheet function does: cells to plain values, and Python's failure to an Excel error.
Option Explicit
Option Private Module

' A range with more rows or columns than this, such as A:A, is cut to the part that is filled.
Private Const LONG_RANGE As Long = 2000

Private firstReason As String

Public Function CellResult(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim answer As Variant
    On Error GoTo failed
    answer = Reply(FormulaRequest(functionName, arguments))
    If IsFailure(answer) Then CellResult = AsError(functionName, answer) Else CellResult = answer
    Exit Function
failed:
    CellResult = AsError(functionName, "#VALUE! " & Err.Description)
End Function

' The reason for the first failure since this was last called. In a nested formula, that is the cause.
Public Function TakeReason() As String
    TakeReason = firstReason
    firstReason = ""
End Function

Private Function AsError(ByVal functionName As String, ByVal failureText As String) As Variant
    Dim gap As Long
    gap = InStr(failureText & " ", " ")
    If firstReason = "" Then firstReason = functionName & ": " & Mid$(failureText, gap + 1)
    Select Case Left$(failureText, gap - 1)
        Case "#NULL!": AsError = CVErr(2000)
        Case "#DIV/0!": AsError = CVErr(2007)
        Case "#REF!": AsError = CVErr(2023)
        Case "#NAME?": AsError = CVErr(2029)
        Case "#NUM!": AsError = CVErr(2036)
        Case "#N/A": AsError = CVErr(2042)
        Case Else: AsError = CVErr(2015)
    End Select
End Function

Private Function FormulaRequest(ByVal functionName As String, arguments As Variant) As Variant
    Dim request() As Variant, i As Long, rowLimit As Long, columnLimit As Long
    ' One limit for all arguments keeps A:A in step with B:B, and two keeps a block a block.
    rowLimit = 2
    columnLimit = 2
    For i = 0 To UBound(arguments)
        If IsMissing(arguments(i)) Then arguments(i) = Empty
        RaiseLimits arguments(i), rowLimit, columnLimit
    Next
    ReDim request(0 To UBound(arguments) + 3)
    request(0) = "formula"
    request(1) = functionName
    request(2) = CallerUses1904()
    For i = 0 To UBound(arguments)
        request(i + 3) = PlainValue(arguments(i), rowLimit, columnLimit)
    Next
    FormulaRequest = request
End Function

Private Sub RaiseLimits(argument As Variant, rowLimit As Long, columnLimit As Long)
    If IsObject(argument) Then
        If argument.Areas.Count > 1 Then Exit Sub
        If argument.Rows.Count > LONG_RANGE Then
            rowLimit = Larger(rowLimit, FilledRows(argument))
        Else
            rowLimit = Larger(rowLimit, argument.Rows.Count)
        End If
        If argument.Columns.Count > LONG_RANGE Then
            columnLimit = Larger(columnLimit, FilledColumns(argument))
        Else
            columnLimit = Larger(columnLimit, argument.Columns.Count)
        End If
    ElseIf IsArray(argument) Then
        rowLimit = Larger(rowLimit, UBound(argument))
        columnLimit = Larger(columnLimit, UBound(argument))
    End If
End Sub

Private Function PlainValue(argument As Variant, ByVal rowLimit As Long, ByVal columnLimit As Long) As Variant
    If Not IsObject(argument) Then
        PlainValue = argument
    ElseIf argument.Areas.Count > 1 Then
        PlainValue = SEVERAL_AREAS
    Else
        PlainValue = argument.Resize(Smaller(argument.Rows.Count, rowLimit), _
            Smaller(argument.Columns.Count, columnLimit)).Value2
    End If
End Function

Private Function CallerUses1904() As Boolean
    ' Called from a macro, there is no calling cell.
    On Error Resume Next
    CallerUses1904 = Application.Caller.Worksheet.Parent.Date1904
End Function
