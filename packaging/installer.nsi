; The Windows installer: for one user, without administrator rights. /S installs silently.
; build.py defines VERSION, BUNDLE, ICON and OUTPUT.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
Name "Betaform ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Betaform"

!include MUI2.nsh
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\betaform.exe"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\Betaform"
!define PROJECT "Software\Classes\Betaform.Project"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Only the program's own files go, since a user may have saved projects beside them.
!macro RemoveProgram
  ClearErrors
  Delete "$INSTDIR\betaform.exe"
  IfErrors 0 +3
    MessageBox MB_ICONSTOP "Close Betaform, and try again." /SD IDOK
    Abort
  Delete "$INSTDIR\betaform-cli.exe"
  RMDir /r "$INSTDIR\_internal"
!macroend

!macro AssociationsChanged
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Betaform.lnk" "$INSTDIR\betaform.exe"
  WriteRegStr HKCU "Software\Classes\.betaform" "" "Betaform.Project"
  WriteRegStr HKCU "${PROJECT}" "" "Betaform project"
  WriteRegStr HKCU "${PROJECT}\DefaultIcon" "" "$INSTDIR\betaform.exe,0"
  WriteRegStr HKCU "${PROJECT}\shell\open\command" "" '"$INSTDIR\betaform.exe" "%1"'
  WriteRegStr HKCU "${UNINSTALL}" DisplayName "Betaform"
  WriteRegStr HKCU "${UNINSTALL}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" DisplayIcon "$INSTDIR\betaform.exe"
  WriteRegStr HKCU "${UNINSTALL}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL}" NoRepair 1
  !insertmacro AssociationsChanged
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Betaform.lnk"
  DeleteRegKey HKCU "Software\Classes\.betaform"
  DeleteRegKey HKCU "${PROJECT}"
  DeleteRegKey HKCU "${UNINSTALL}"
  !insertmacro AssociationsChanged
SectionEnd
