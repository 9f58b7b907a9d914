' Mends links to another copy of the add-in whenever a workbook opens.
Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Dim book As Object
    Set host = Application
    For Each book In Application.Workbooks
        MendLinksQuietly book
    Next
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    MendLinksQuietly Wb
End Sub
