Attribute VB_Name = "XlcResults"
' Replaces the result sheets, all or none. They are rewritten in place, because formulas and charts
' point at them; until all are written, a spare sheet holds what each had before.
Option Explicit
Option Private Module

Private Type Replacement
    sheet As Object
    isNew As Boolean
    spare As Object
    copiedCells As String
    filterCells As String
End Type

Private replacements() As Replacement

Public Sub ReplaceSheets(ByVal book As Object, ByVal sheetNames As Variant)
    Dim i As Long, activeBefore As Object, troubleNumber As Long, trouble As String
    ReDim replacements(LBound(sheetNames) To UBound(sheetNames))
    For i = LBound(sheetNames) To UBound(sheetNames)
        Set replacements(i).sheet = WritableSheet(book, sheetNames(i))
    Next
    Set activeBefore = book.ActiveSheet
    On Error GoTo failed
    For i = LBound(sheetNames) To UBound(sheetNames)
        ReplaceSheet book, sheetNames(i), replacements(i)
    Next
    Application.EnableCancelKey = xlDisabled
    On Error GoTo 0
    Conclude replacements(LBound(sheetNames)).sheet
    Exit Sub
failed:
    troubleNumber = Err.Number
    trouble = Err.Description
    Application.EnableCancelKey = xlDisabled
    For i = LBound(sheetNames) To UBound(sheetNames)
        trouble = trouble & PutBack(replacements(i))
    Next
    Conclude activeBefore
    Err.Raise troubleNumber, , trouble
End Sub

' The sheet of that name, or Nothing if there is none yet.
Private Function WritableSheet(ByVal book As Object, ByVal sheetName As String) As Object
    Dim sheet As Object
    For Each sheet In book.Worksheets
        If sheet.Name = sheetName Then
            If sheet.ProtectContents Then
                Err.Raise FAILURE, , "Sheet '" & sheetName & "' is protected. Choose Review, Unprotect Sheet."
            ElseIf sheet.ListObjects.Count > 0 Then
                Err.Raise FAILURE, , "Sheet '" & sheetName & "' holds a table. Choose Table Design, Convert to Range."
            End If
            Set WritableSheet = sheet
        End If
    Next
End Function

Private Sub ReplaceSheet(ByVal book As Object, ByVal sheetName As String, item As Replacement)
    Dim steps As Variant
    steps = StepsFor(sheetName)
    If item.sheet Is Nothing Then
        Set item.sheet = AddSheet(book)
        item.isNew = True
        item.sheet.Name = sheetName
    Else
        KeepCopy book, item, ColumnsWritten(steps)
    End If
    WriteSheet item.sheet, steps
End Sub

Private Sub KeepCopy(ByVal book As Object, item As Replacement, ByVal width As Long)
    Dim earlier As Object
    Set item.spare = AddSheet(book)
    ' Under a filter, Excel copies, clears and writes only the visible rows.
    If item.sheet.AutoFilterMode Then item.filterCells = item.sheet.AutoFilter.Range.Address
    If item.sheet.FilterMode Then item.sheet.ShowAllData
    item.sheet.AutoFilterMode = False
    Set earlier = UsedRows(item.sheet, width)
    earlier.EntireRow.Hidden = False
    earlier.Copy item.spare.Range("A1")
    item.copiedCells = earlier.Address
End Sub

' Gives what the user must be told if that fails too.
Private Function PutBack(item As Replacement) As String
    On Error GoTo failed
    If item.isNew Then item.sheet.Delete
    If item.copiedCells <> "" Then
        item.sheet.AutoFilterMode = False
        UsedRows(item.sheet, item.sheet.Range(item.copiedCells).Columns.Count).Clear
        item.spare.Range(item.copiedCells).Copy item.sheet.Range("A1")
    End If
    If item.filterCells <> "" Then
        If Not item.sheet.AutoFilterMode Then item.sheet.Range(item.filterCells).AutoFilter
    End If
    Exit Function
failed:
    PutBack = vbLf & vbLf & "Do not use sheet '" & item.sheet.Name & "': it is half written."
    If Not item.spare Is Nothing Then PutBack = PutBack & " What it held is on '" & item.spare.Name & "'."
    Set item.spare = Nothing
End Function

Private Sub Conclude(ByVal sheetToShow As Object)
    Dim i As Long
    On Error Resume Next
    For i = LBound(replacements) To UBound(replacements)
        If Not replacements(i).spare Is Nothing Then replacements(i).spare.Delete
    Next
    Erase replacements
    sheetToShow.Activate
End Sub

Private Function AddSheet(ByVal book As Object) As Object
    Set AddSheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count), Count:=1)
End Function
