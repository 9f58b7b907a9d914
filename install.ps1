<#
.SYNOPSIS
Installs, upgrades, checks or removes xl-crossover for the current user.

.PARAMETER Uninstall
Removes what was installed. Workbooks that you saved stay.

.PARAMETER Doctor
Says why the add-in does not work, and what to do.

.PARAMETER Python
The python.exe to build on, in place of the one that is found.

.PARAMETER Unattended
Asks nothing, and does not wait for Enter at the end.

.EXAMPLE
powershell -ExecutionPolicy Bypass -File .\install.ps1
#>

# For Windows PowerShell 5.1. Keep this file ASCII: 5.1 reads it in the local code page.
# It calls no .NET methods, which the constrained mode of company computers forbids.
[CmdletBinding()]
param(
    [switch] $Uninstall,
    [switch] $Doctor,
    [string] $Python,
    [switch] $Unattended
)

$ErrorActionPreference = 'Stop'

$Root = "$env:LOCALAPPDATA\xl-crossover"
$Record = "$Root\installed.json"
$Addin = "$env:APPDATA\Microsoft\Excel\XLSTART\xl-crossover.xlam"
$EnvironmentName = '^env-[0-9]{14}$'

# No double quotes in here: 5.1 drops them from the arguments of a program.
$SuitableCheck = "import ctypes, ensurepip, ssl, sys, sysconfig; sys.exit(not (" +
    "(3, 11) <= sys.version_info[:2] <= (3, 14) and sysconfig.get_platform() == 'win-amd64' " +
    "and not sysconfig.get_config_var('Py_GIL_DISABLED') " +
    "and 'windowsapps' not in sys.base_prefix.lower()))"
$GetPython = 'Install 64-bit Python 3.11 to 3.14 from python.org (it needs no administrator), ' +
    'then run install.ps1 again.'

# Runs a program on the console, and stops with the advice if it fails.
function Invoke-Program([string] $Program, [string[]] $Arguments, [string] $Advice) {
    # Under Stop, 5.1 can take a mere warning on standard error for a failure.
    $ErrorActionPreference = 'Continue'
    try {
        & $Program @Arguments
    } catch {
        throw "Could not start ${Program}: $_ $Advice"
    }
    if ($LASTEXITCODE -ne 0) { throw $Advice }
}

function Test-Python([string] $Program, [string] $Code) {
    if (-not $Program) { return $false }
    try {
        Invoke-Program $Program @('-I', '-c', $Code) 'Not suitable.' *> $null
        return $true
    } catch {
        return $false
    }
}

function Find-Python {
    $keys = @(
        'HKCU:\Software\Python\PythonCore\*\InstallPath',
        'HKLM:\Software\Python\PythonCore\*\InstallPath'
    )
    $candidates = @(Get-ItemProperty -Path $keys -ErrorAction SilentlyContinue |
        ForEach-Object { $_.ExecutablePath })
    $candidates += @(Get-Command -Name python.exe -All -ErrorAction SilentlyContinue |
        ForEach-Object { $_.Path })
    foreach ($candidate in $candidates) {
        # What is in WindowsApps is the Store's Python, or a stub that opens the Store.
        if ($candidate -like '*\WindowsApps\*') { continue }
        if (Test-Python $candidate $SuitableCheck) { return $candidate }
    }
}

function Install-Python {
    $winget = Get-Command -Name winget.exe -ErrorAction SilentlyContinue
    if ($Unattended -or -not $winget) { throw "No suitable Python was found. $GetPython" }
    $answer = Read-Host 'No suitable Python was found. Install Python 3.13 for you alone? (y/n)'
    if ($answer -notlike 'y*') { throw "Nothing was installed. $GetPython" }
    Invoke-Program 'winget.exe' @(
        'install', '--id', 'Python.Python.3.13', '--exact', '--source', 'winget',
        '--scope', 'user', '--architecture', 'x64',
        '--override', '/passive InstallAllUsers=0 Include_launcher=0'
    ) "Python could not be installed. $GetPython"
}

function Wait-ExcelClosed {
    $session = (Get-Process -Id $PID).SessionId
    while (Get-Process | Where-Object { $_.Name -eq 'EXCEL' -and $_.SessionId -eq $session }) {
        if ($Unattended) { throw 'Excel is open. Close it and run install.ps1 again.' }
        Write-Host 'Excel is open. If you see no Excel window, end Excel in Task Manager.'
        $null = Read-Host 'Save your work, close Excel and press Enter'
    }
}

# The python.exe of the installed add-in, or nothing if it is missing or no longer runs.
function Find-InstalledPython {
    try {
        $installed = Get-Content -LiteralPath $Record -Raw | ConvertFrom-Json
    } catch {
        return
    }
    $program = $installed.python -replace 'pythonw\.exe$', 'python.exe'
    if (Test-Python $program 'import xl_crossover.excel.installer') { return $program }
}

function Install-Product {
    if (-not (Test-Path -LiteralPath "$PSScriptRoot\pyproject.toml")) {
        throw 'Extract the whole download first (right-click it, Extract All), and run it there.'
    }
    # pip would read these as the start of its own options.
    if ($PSScriptRoot -match ';|\]$') {
        throw "Move $PSScriptRoot to a path with no semicolon or square bracket, and run it there."
    }
    if ($Python -and -not (Test-Python $Python $SuitableCheck)) {
        throw "$Python is not a suitable Python. $GetPython"
    }
    Wait-ExcelClosed
    $base = $Python
    if (-not $base) { $base = Find-Python }
    if (-not $base) {
        Install-Python
        $base = Find-Python
    }
    if (-not $base) { throw "The new Python was not found. $GetPython" }

    # A new environment each time: the installed one keeps working until the very last step.
    $environment = "$Root\env-$(Get-Date -Format yyyyMMddHHmmss)"
    $program = "$environment\Scripts\python.exe"
    $unchanged = 'An earlier version, if you have one, still works.'
    try {
        Write-Host "1 of 3: making a private copy of $base"
        Invoke-Program $base @('-I', '-m', 'venv', $environment) (
            "Could not set up $environment. Free some disk space, or ask IT to let " +
            "programs run from $Root. $unchanged")
        Write-Host '2 of 3: downloading the libraries. This takes a few minutes.'
        Invoke-Program $program @(
            '-I', '-m', 'pip', 'install', '--only-binary', ':all:',
            '--disable-pip-version-check', '--no-warn-script-location', $PSScriptRoot
        ) ("The libraries could not be installed; the reason is above. Check the connection. " +
            "On a company network, ask IT how pip reaches the internet. $unchanged")
    } catch {
        $failure = $_
        Remove-Item -LiteralPath $environment -Recurse -Force -ErrorAction SilentlyContinue
        throw $failure
    }
    Write-Host '3 of 3: building and testing the add-in'
    Wait-ExcelClosed
    Invoke-Program $program @('-I', '-m', 'xl_crossover', 'install') (
        "The add-in was not installed; the reason is above. $unchanged")
}

function Uninstall-Product {
    Wait-ExcelClosed
    $program = Find-InstalledPython
    if ($program) {
        Invoke-Program $program @('-I', '-m', 'xl_crossover', 'uninstall') (
            'Not everything was removed; the reason is above.')
    } elseif (Test-Path -LiteralPath $Addin) {
        Remove-Item -LiteralPath $Addin -Force
    }
    if (Test-Path -LiteralPath $Root) {
        Get-ChildItem -LiteralPath $Root -Directory |
            Where-Object { $_.Name -match $EnvironmentName } |
            ForEach-Object { Remove-Item -LiteralPath $_.FullName -Recurse -Force }
        if (Get-ChildItem -LiteralPath $Root -Force) {
            Write-Host "Kept $Root, because it holds files that may be yours."
        } else {
            Remove-Item -LiteralPath $Root
        }
    }
    Write-Host 'xl-crossover is removed. Python and your own workbooks are as they were.'
}

function Test-Product {
    $program = Find-InstalledPython
    if (-not $program) {
        throw 'xl-crossover is not installed, or its Python was removed. Run install.ps1 again.'
    }
    Invoke-Program $program @('-I', '-m', 'xl_crossover', 'doctor') 'See the cures above.'
}

$exitCode = 0
try {
    if ($Uninstall -and $Doctor) {
        throw 'Give either -Uninstall or -Doctor.'
    } elseif ($Uninstall) {
        Uninstall-Product
    } elseif ($Doctor) {
        Test-Product
    } else {
        Install-Product
    }
} catch {
    Write-Host "Stopped. $_" -ForegroundColor Red
    $exitCode = 1
}
# Started from File Explorer, the window would close before it could be read.
if (-not $Unattended) { $null = Read-Host 'Press Enter to close' }
exit $exitCode
