package io.loadctl.protocols.registry;

import io.loadctl.protocols.beats.BeatsDescriptor;
import io.loadctl.protocols.clickhouse.ClickHouseDescriptor;
import io.loadctl.protocols.cri.CriDescriptor;
import io.loadctl.protocols.elasticsearch.ElasticsearchDescriptor;
import io.loadctl.protocols.file.FileTargetDescriptor;
import io.loadctl.protocols.file.StdoutDescriptor;
import io.loadctl.protocols.forward.ForwardDescriptor;
import io.loadctl.protocols.hec.HecDescriptor;
import io.loadctl.protocols.http.HttpDescriptor;
import io.loadctl.protocols.journald.JournaldDescriptor;
import io.loadctl.protocols.kafka.KafkaDescriptor;
import io.loadctl.protocols.loki.LokiDescriptor;
import io.loadctl.protocols.otlp.OtlpGrpcDescriptor;
import io.loadctl.protocols.otlp.OtlpHttpDescriptor;
import io.loadctl.protocols.relp.RelpDescriptor;
import io.loadctl.protocols.s3.S3Descriptor;
import io.loadctl.protocols.tcp.TcpDescriptor;
import io.loadctl.protocols.udp.UdpDescriptor;
import io.loadctl.protocols.unix.UnixDescriptor;
import io.loadctl.protocols.victorialogs.VictoriaLogsDescriptor;
import io.loadctl.traffic.targets.Descriptor;
import io.loadctl.traffic.targets.Descriptors;
import java.util.List;

/** Every protocol and store. A new one is its own package, and one line here. */
public final class ProtocolRegistry implements Descriptors.Registry {
  @Override
  public List<Descriptor> descriptors() {
    return List.of(
        new TcpDescriptor(),
        new UdpDescriptor(),
        new RelpDescriptor(),
        new UnixDescriptor(),
        new JournaldDescriptor(),
        new HttpDescriptor(),
        new ElasticsearchDescriptor(),
        new OtlpGrpcDescriptor(),
        new OtlpHttpDescriptor(),
        new LokiDescriptor(),
        new VictoriaLogsDescriptor(),
        new HecDescriptor(),
        new ClickHouseDescriptor(),
        new KafkaDescriptor(),
        new S3Descriptor(),
        new ForwardDescriptor(),
        new BeatsDescriptor(),
        new FileTargetDescriptor(),
        new CriDescriptor(),
        new StdoutDescriptor());
  }
}
