<?xml version="1.0" encoding="UTF-8"?>
<!-- Maven settings. Apicurio's poms name other repositories, and nothing is to come from those. -->
<settings>
  <mirrors>
    <mirror>
      <id>central</id>
      <mirrorOf>*</mirrorOf>
      <url>https://repo.maven.apache.org/maven2</url>
    </mirror>
  </mirrors>
</settings>
