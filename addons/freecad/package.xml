<?xml version="1.0" encoding="UTF-8"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>masp-cad</name>
  <description>Plan the assembly order, stations and work instructions of the open document.</description>
  <version>0.2.0</version>
  <icon>masp_icon.svg</icon>
  <content>
    <workbench>
      <classname>MaspCadWorkbench</classname>
      <subdirectory>./</subdirectory>
      <freecadmin>0.20.0</freecadmin>
      <tag>assembly</tag>
    </workbench>
  </content>
</package>
