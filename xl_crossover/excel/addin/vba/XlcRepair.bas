Attribute VB_Name = "XlcRepair"
' Repair formulas. Excel stores a call to an add-in with the add-in's full path, which is another on
' every machine; and a formula typed while the add-in was absent stays #NAME? until entered again.
Option Explicit
Option Private Module

Private Const NO_SUCH_MEMBER As Long = 438

Public Function RepairFormulas(ByVal book As Object) As String
    Dim sheet As Object, links As Long, entered As Long, missed As Long, skipped As String
    links = MendLinks(book)
    For Each sheet In book.Worksheets
        If sheet.ProtectContents Then
            skipped = skipped & vbLf & "Sheet '" & sheet.Name & "' is protected and was skipped."
        Else
            EnterAgain sheet, entered, missed
        End If
    Next
    If missed > 0 Then skipped = skipped & vbLf & "Formulas that you must enter again yourself: " & missed
    Application.CalculateFull
    RepairFormulas = "Links pointed at this add-in: " & links & vbLf & _
        "Formulas entered again: " & entered & vbLf & "Everything has been recalculated." & skipped
End Function

' Opening a workbook must never end in an error of ours. Repair formulas reports what went wrong.
Public Sub MendLinksQuietly(ByVal book As Object)
    On Error Resume Next
    MendLinks book
End Sub

Private Function MendLinks(ByVal book As Object) As Long
    Dim sources As Variant, source As Variant, mended As Long
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    On Error GoTo failed
    For Each source In sources
        If IsAnotherCopy(source) Then
            book.ChangeLink source, Application.ThisWorkbook.FullName, xlLinkTypeExcelLinks
            mended = mended + 1
        End If
    Next
    MendLinks = mended
    Exit Function
failed:
    Err.Raise FAILURE, , "Excel would not change the link to " & source & ". If any sheet is " & _
        "protected, choose Review, Unprotect Sheet and try again. Excel said: " & Err.Description
End Function

Private Function IsAnotherCopy(ByVal source As String) As Boolean
    Dim fileName As String
    fileName = Mid$(source, InStrRev(Replace(source, "/", "\"), "\") + 1)
    IsAnotherCopy = StrComp(fileName, ADDIN_NAME, vbTextCompare) = 0 And _
        StrComp(source, Application.ThisWorkbook.FullName, vbTextCompare) <> 0
End Function

Private Sub EnterAgain(ByVal sheet As Object, entered As Long, missed As Long)
    Dim broken As Object, cell As Object
    ' SpecialCells raises an error when it finds nothing.
    On Error Resume Next
    Set broken = sheet.Cells.SpecialCells(xlCellTypeFormulas, xlErrors)
    On Error GoTo 0
    If broken Is Nothing Then Exit Sub
    For Each cell In broken.Cells
        If ShowsNameError(cell) Then
            If CallsOurFunction(cell) Then
                If EnteredAgain(cell) Then entered = entered + 1 Else missed = missed + 1
            End If
        End If
    Next
End Sub

' Excel refuses some, such as an array formula of more than 255 characters.
Private Function EnteredAgain(ByVal cell As Object) As Boolean
    On Error GoTo refused
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf HasDynamicArrays(cell) Then
        ' Formula would add an @ and stop the result from spilling.
        cell.Formula2 = cell.Formula2
    Else
        cell.Formula = cell.Formula
    End If
    EnteredAgain = True
refused:
End Function

Private Function HasDynamicArrays(ByVal cell As Object) As Boolean
    Dim typed As String
    On Error Resume Next
    typed = cell.Formula2
    HasDynamicArrays = (Err.Number <> NO_SUCH_MEMBER)
End Function
