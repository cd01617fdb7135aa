<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-mapsketch">
    <comment>mapsketch drawing</comment>
    <sub-class-of type="application/json"/>
    <icon name="mapsketch"/>
    <glob pattern="*.mapsketch"/>
  </mime-type>
</mime-info>
