Attribute VB_Name = "XlcRibbon"
' The callbacks that ribbon.xml names. Every button ends in a plain message, never in the debugger.
Option Explicit
Option Private Module

Public Sub OnRecompute(control As IRibbonControl)
    Press "recompute"
End Sub

Public Sub OnNewWorkbook(control As IRibbonControl)
    Press "new workbook"
End Sub

Public Sub OnExplain(control As IRibbonControl)
    Press "explain"
End Sub

Public Sub OnRepair(control As IRibbonControl)
    Press "repair"
End Sub

Public Sub OnSelfTest(control As IRibbonControl)
    Press "self-test"
End Sub

Private Sub Press(ByVal action As String)
    Dim message As String
    On Error GoTo failed
    EndPause
    Select Case action
        Case "recompute": message = Recompute(WorkbookInUse())
        Case "new workbook": NewWorkbook
        Case "explain": message = ExplainError(WorkbookInUse())
        Case "repair": message = RepairFormulas(WorkbookInUse())
        Case "self-test": message = SelfTest()
    End Select
    If message <> "" Then MsgBox message, vbInformation, PRODUCT
    Exit Sub
failed:
    MsgBox ErrorInWords(Err.Number, Err.Description), vbExclamation, PRODUCT
End Sub

Private Function WorkbookInUse() As Object
    Set WorkbookInUse = Application.ActiveWorkbook
    If WorkbookInUse Is Nothing Then
        Err.Raise FAILURE, , "Open a workbook first. If it is in Protected View, press Enable Editing."
    End If
End Function

Private Sub NewWorkbook()
    Dim template As String
    template = Ask(Array("template", TemplatePath(), Application.ThisWorkbook.FullName))
    MendLinksQuietly Application.Workbooks.Add(template)
End Sub
