<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tracestitch">
    <comment>tracestitch document</comment>
    <icon name="tracestitch"/>
    <glob pattern="*.stitch"/>
  </mime-type>
</mime-info>
