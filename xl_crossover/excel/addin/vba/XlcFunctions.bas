Attribute VB_Name = "XlcFunctions"
' The worksheet functions, generated from xl_crossover.udfs.DECLARATIONS.
Option Explicit

{{wrappers}}
