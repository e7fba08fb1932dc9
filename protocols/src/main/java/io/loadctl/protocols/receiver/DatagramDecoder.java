package io.loadctl.protocols.receiver;

/** Finds the messages in one socket's datagrams. */
public interface DatagramDecoder {
  void decode(byte[] bytes, int size, Messages out);

  /** The memory that the parts of incomplete messages hold. */
  long heldBytes();

  /** Gives up the incomplete message that has waited longest. */
  void forgetOldest();
}
