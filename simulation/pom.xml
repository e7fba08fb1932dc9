<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.loadctl</groupId>
    <artifactId>loadctl</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>loadctl-simulation</artifactId>
  <description>Tests only: the real agent and the real leader in simulated time.</description>

  <properties>
    <jar.skipIfEmpty>true</jar.skipIfEmpty>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.loadctl</groupId>
      <artifactId>loadctl-agent</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.loadctl</groupId>
      <artifactId>loadctl-coordinator</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
