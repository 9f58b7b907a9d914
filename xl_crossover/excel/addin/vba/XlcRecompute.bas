Attribute VB_Name = "XlcRecompute"
' Recompute SKU list: every sheet goes to Python in blocks, and the result sheets come back.
Option Explicit
Option Private Module

' Small enough for 32-bit Excel, and for the progress to move.
Private Const CELLS_PER_BLOCK As Long = 200000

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
    trouble = ErrorInWords(Err.Number, Err.Description)
    RestoreSettings
    Err.Raise FAILURE, , "No new plan was written." & vbLf & vbLf & trouble
End Function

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
    Dim rowCount As Long, columnCount As Long, firstRow As Long, rowsPerBlock As Long
    Dim block As Object, firstCell As Variant
    ' A chart sheet has no cells, but its name is taken all the same.
    If TypeName(sheet) = "Worksheet" Then
        rowCount = FilledRows(sheet.Cells)
        columnCount = FilledColumns(sheet.Cells)
        firstCell = sheet.Cells(1, 1).Value2
    End If
    rowCount = Ask(Array("add_sheet", sheet.Name, rowCount, columnCount, firstCell))
    rowsPerBlock = CELLS_PER_BLOCK \ Larger(columnCount, 1)
    For firstRow = 1 To rowCount Step rowsPerBlock
        ShowProgress "reading " & sheet.Name & ", row " & firstRow & " of " & rowCount
        Set block = sheet.Cells(firstRow, 1).Resize(Smaller(rowsPerBlock, rowCount - firstRow + 1), columnCount)
        Ask Array("add_rows", block.Value2)
    Next
End Sub
