<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.loadctl</groupId>
    <artifactId>loadctl</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>loadctl-acceptance</artifactId>
  <description>Tests only: the whole product, mostly as several processes.</description>

  <dependencies>
    <dependency>
      <groupId>io.loadctl</groupId>
      <artifactId>loadctl-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.loadctl</groupId>
      <artifactId>loadctl-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <version>4.53.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry.proto</groupId>
      <artifactId>opentelemetry-proto</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry</groupId>
      <artifactId>opentelemetry-exporter-otlp</artifactId>
      <version>1.68.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.krakens</groupId>
      <artifactId>java-grok</artifactId>
      <version>0.1.9</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <version>3.0.9</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <cli.build>${maven.multiModuleProjectDirectory}/cli/target</cli.build>
    <jar.skipIfEmpty>true</jar.skipIfEmpty>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <loadctl.classes>${cli.build}/loadctl-${project.version}/loadctl-${project.version}/lib/loadctl-cli.jar</loadctl.classes>
            <loadctl.archive>${cli.build}/shared/loadctl.jsa</loadctl.archive>
          </systemPropertyVariables>
          <!-- These tests mostly wait, so three classes run at once, unless one is marked @Isolated. -->
          <properties>
            <configurationParameters>
              junit.jupiter.execution.parallel.enabled=true
              junit.jupiter.execution.parallel.mode.classes.default=concurrent
              junit.jupiter.execution.parallel.config.strategy=fixed
              junit.jupiter.execution.parallel.config.fixed.parallelism=3
              junit.jupiter.execution.parallel.config.fixed.max-pool-size=3
            </configurationParameters>
          </properties>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
