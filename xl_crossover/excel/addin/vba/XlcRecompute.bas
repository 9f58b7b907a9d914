Attribute VB_Name = "XlcRecompute"
' Recompute SKU list: every sheet goes to Python in blocks, and the result sheets come back.
Option Explicit
Option Private Module

' Small enough for 32-bit Excel, and for the progress to move.
Private Const CELLS_PER_BLOCK As Long = 200000

Private Type ExcelSettings
    calculation As Long
    screenUpdating As Boolean
    enableEvents As Boolean
    displayAlerts As Boolean
    statusBar As Variant
End Type

Private saved As ExcelSettings

' Gives the message for the user.
Public Function Recompute(ByVal book As Object) As String
    Dim trouble As String
    If book.ProtectStructure Then
        Err.Raise FAILURE, , "The workbook is protected. Choose Review, Protect Workbook to lift that."
    End If
    SaveSettings
    On Error GoTo failed
    QuietenExcel
    Recompute = PlanWorkbook(book)
    RestoreSettings
    Exit Function
failed:
    trouble = Err.Description
    If Err.Number = CANCELLED Then trouble = "Stopped."
    RestoreSettings
    Err.Raise FAILURE, , "No new plan was written." & vbLf & vbLf & trouble
End Function

Public Sub ShowProgress(ByVal activity As String)
    Application.StatusBar = PRODUCT & ": " & activity & "..."
End Sub

Private Function PlanWorkbook(ByVal book As Object) As String
    Dim sheet As Object, sheetNames As Variant, message As String
    ShowProgress "starting"
    Ask Array("begin", book.Date1904)
    For Each sheet In book.Sheets
        SendSheet sheet
    Next
    ShowProgress "finding the tables"
    Ask Array("read_input")
    ShowProgress "planning"
    sheetNames = Ask(Array("make_plan"))
    message = Ask(Array("message"))
    ReplaceSheets book, sheetNames
    ' The plan stands now, so a failure to free Python's memory is not one to report.
    Reply Array("finish")
    PlanWorkbook = message
End Function

Private Sub SendSheet(ByVal sheet As Object)
    Dim height As Long, width As Long, top As Long, rowsPerBlock As Long, firstCell As Variant
    ' A chart sheet has no cells, but its name is taken all the same.
    If TypeName(sheet) = "Worksheet" Then
        height = FilledRows(sheet.Cells)
        width = FilledColumns(sheet.Cells)
        firstCell = sheet.Cells(1, 1).Value2
    End If
    height = Ask(Array("add_sheet", sheet.Name, height, width, firstCell))
    rowsPerBlock = CELLS_PER_BLOCK \ Larger(width, 1)
    For top = 1 To height Step rowsPerBlock
        ShowProgress "reading " & sheet.Name & ", row " & top & " of " & height
        Ask Array("add_rows", sheet.Cells(top, 1).Resize(Smaller(rowsPerBlock, height - top + 1), width).Value2)
    Next
End Sub

Private Sub SaveSettings()
    saved.calculation = Application.Calculation
    saved.screenUpdating = Application.ScreenUpdating
    saved.enableEvents = Application.EnableEvents
    saved.displayAlerts = Application.DisplayAlerts
    saved.statusBar = Application.StatusBar
End Sub

Private Sub QuietenExcel()
    ' Esc now raises an error, which is handled like any other.
    Application.EnableCancelKey = xlErrorHandler
    Application.Calculation = xlCalculationManual
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    Application.DisplayAlerts = False
End Sub

Private Sub RestoreSettings()
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled
    Application.Calculation = saved.calculation
    Application.DisplayAlerts = saved.displayAlerts
    Application.EnableEvents = saved.enableEvents
    Application.ScreenUpdating = saved.screenUpdating
    Application.StatusBar = saved.statusBar
    Application.EnableCancelKey = xlInterrupt
End Sub
