@echo off
setlocal
set "python=python"
py -@PYTHON@ -c "" >nul 2>nul
if "%errorlevel%"=="0" set "python=py -@PYTHON@"
%python% "%~dp0install.py" %*
set "status=%errorlevel%"
if "%status%"=="9009" echo This kit needs Python @PYTHON@. Install it, or ask for the stand-alone folder.
rem A double click would close the message before it is read.
if "%~1"=="" pause
exit /b %status%
