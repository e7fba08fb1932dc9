import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import org.graylog.plugins.beats.BeatsFrameDecoder;
import org.logstash.beats.AckEncoder;
import org.logstash.beats.BeatsHandler;
import org.logstash.beats.BeatsParser;
import org.logstash.beats.ConnectionHandler;
import org.logstash.beats.Message;
import org.logstash.beats.MessageListener;

/**
 * Puts sockets before Graylog's and Logstash's Beats decoders, and prints each event as a JSON
 * line. Arguments: the ports for Graylog's, for Logstash's and for Logstash's with TLS, a
 * certificate and its key.
 */
public final class BeatsReceiver {
  private static final PrintStream OUT = new PrintStream(System.out, true, StandardCharsets.UTF_8);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final EventLoopGroup THREAD = new NioEventLoopGroup(1);

  private BeatsReceiver() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    SslContext tls = SslContextBuilder.forServer(new File(args[3]), new File(args[4])).build();
    listen(args[0], BeatsReceiver::graylog);
    listen(args[1], BeatsReceiver::logstash);
    listen(
        args[2],
        pipeline -> logstash(pipeline.addLast(tls.newHandler(pipeline.channel().alloc()))));
    System.err.println("listening");
  }

  private static void graylog(ChannelPipeline pipeline) {
    pipeline.addLast(
        new BeatsFrameDecoder(),
        new SimpleChannelInboundHandler<ByteBuf>() {
          @Override
          protected void channelRead0(ChannelHandlerContext context, ByteBuf event)
              throws IOException {
            OUT.println(JSON.readTree(ByteBufUtil.getBytes(event)));
          }
        });
  }

  private static void logstash(ChannelPipeline pipeline) {
    MessageListener printer =
        new MessageListener() {
          @Override
          public void onNewMessage(ChannelHandlerContext context, Message message) {
            OUT.println(JSON.valueToTree(message.getData()).toString());
          }
        };
    pipeline.addLast(
        new AckEncoder(), new ConnectionHandler(), new BeatsParser(), new BeatsHandler(printer));
  }

  private static void listen(String port, Consumer<ChannelPipeline> handlers)
      throws InterruptedException {
    new ServerBootstrap()
        .group(THREAD)
        .channel(NioServerSocketChannel.class)
        .childHandler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel channel) {
                handlers.accept(channel.pipeline());
              }
            })
        .bind("127.0.0.1", Integer.parseInt(port))
        .sync();
  }
}
