<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>freecad-rigidity</name>
  <description>Shows what is wrong with a FreeCAD sketch or assembly, why, and how to mend it</description>
  <version>0.2.0</version>
  <date>2026-12-20</date>
  <maintainer email="maintainers@freecad-rigidity.example">freecad-rigidity</maintainer>
  <license file="LICENSE">LGPL-2.1-or-later</license>
  <url type="repository" branch="main">https://freecad-rigidity.example/freecad-rigidity</url>
  <url type="readme">https://freecad-rigidity.example/freecad-rigidity/raw/main/README.md</url>
  <icon>icons/workbench.svg</icon>
  <freecadmin>0.20.0</freecadmin>
  <pythonmin>3.10</pythonmin>
  <depend type="python">numpy</depend>
  <depend type="python">scipy</depend>
  <tag>sketcher</tag>
  <tag>assembly</tag>
  <tag>constraints</tag>
  <content>
    <workbench>
      <classname>RigidityWorkbench</classname>
      <subdirectory>./</subdirectory>
    </workbench>
  </content>
</package>
