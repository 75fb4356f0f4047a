@echo off
setlocal
set "VERSION=@PYTHON@"
set "PLAIN=%VERSION:.=%"
set "OWN=%LOCALAPPDATA%\Programs\Python\Python%PLAIN%\python.exe"

py -%VERSION% -c "" >nul 2>&1
if not errorlevel 1 (
    py -%VERSION% "%~dp0install.py" %*
    goto done
)
if not exist "%OWN%" for %%F in ("%~dp0python-%VERSION%.*-amd64.exe") do "%%~fF" /passive InstallAllUsers=0 Include_launcher=0 Include_test=0
if exist "%OWN%" (
    "%OWN%" "%~dp0install.py" %*
    goto done
)
python -c "" >nul 2>&1
if not errorlevel 1 (
    python "%~dp0install.py" %*
    goto done
)
echo Python %VERSION% was not found. Put its 64-bit installer into this folder, and run this again.

:done
pause
