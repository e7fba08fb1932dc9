# One image for every role. From the project's root: docker build -f deploy/image/Dockerfile -t loadctl:0.2.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
COPY . /src
RUN cd /src && mvn --batch-mode --quiet -Dmaven.test.skip --projects cli --also-make package \
 && mkdir /opt/loadctl && tar -xzf cli/target/loadctl-*.tar.gz -C /opt/loadctl --strip-components 1

FROM eclipse-temurin:17-jre
COPY --from=build /opt/loadctl /opt/loadctl
ENV PATH=/opt/loadctl/bin:$PATH LANG=C.UTF-8 LC_ALL=C.UTF-8 LOADCTL_DATA_DIR=/data HOME=/tmp
# The first start writes the class-data archives, which a read-only file system could not take later.
RUN useradd --uid 65532 --no-create-home --home-dir /tmp loadctl \
 && install -d -m 1777 /data /credentials && loadctl --version
USER 65532:65532
ENTRYPOINT ["/opt/loadctl/bin/loadctl"]
