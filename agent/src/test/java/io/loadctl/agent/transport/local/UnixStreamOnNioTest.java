package io.loadctl.agent.transport.local;

import io.loadctl.agent.transport.Sockets;
import io.netty.channel.EventLoop;

class UnixStreamOnNioTest extends UnixStreamTest {
  @Override
  protected EventLoop newLoop() {
    return Sockets.newLoop("contract", false);
  }
}
