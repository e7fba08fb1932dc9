package io.loadctl.protocols.elasticsearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonToken;
import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.nio.ByteBuffer;
import net.jpountz.xxhash.XXHash64;
import net.jpountz.xxhash.XXHashFactory;

/**
 * Writes the documents of one request. A shipper gives each document an {@code _id} so that sending
 * it again stores no second copy, and here it then makes no second record.
 */
final class DocumentWrites implements AutoCloseable {
  private static final XXHash64 HASH = XXHashFactory.safeInstance().hash64();

  /** What Elasticsearch answers for one document. */
  enum Outcome {
    CREATED(201, "created", ""),
    UPDATED(200, "updated", ""),
    DELETED(200, "deleted", ""),
    CONFLICT(409, "version_conflict_engine_exception", "a document with its _id already exists"),
    MALFORMED(400, "document_parsing_exception", "a document is not one JSON object");

    final int status;

    /** The result, or the type of the error. */
    final String word;

    /** Empty unless it is an error. */
    final String problem;

    Outcome(int status, String word, String problem) {
      this.status = status;
      this.word = word;
      this.problem = problem;
    }
  }

  private final RecentIds ids;
  private final PendingRecords records;

  /** The hashes that this request has added, until it is committed. */
  private final BoundedBytes added;

  DocumentWrites(RecentIds ids, PendingRecords records, BufferBudget budget) {
    this.ids = ids;
    this.records = records;
    this.added = new BoundedBytes(budget);
  }

  /**
   * Writes the document in {@code [from, to)}.
   *
   * @param create it may not replace a document
   * @param id empty if the server is to choose one
   */
  Outcome write(boolean create, String index, String id, byte[] bytes, int from, int to)
      throws RequestRefusal {
    if (!isDocument(bytes, from, to)) {
      return Outcome.MALFORMED;
    }
    if (!id.isEmpty()) {
      // A document that replaces a different one is stored, so only an equal one is a repeat.
      long hash = create ? hash(index, id) : HASH.hash(bytes, from, to - from, hash(index, id));
      added.expect(Long.BYTES);
      if (!ids.add(hash)) {
        return create ? Outcome.CONFLICT : Outcome.UPDATED;
      }
      int at = added.extend(Long.BYTES);
      ByteBuffer.wrap(added.array()).putLong(at, hash);
    }
    records.unparsed(bytes, from, to);
    return Outcome.CREATED;
  }

  Outcome delete(String index, String id) {
    ids.remove(hash(index, id));
    return Outcome.DELETED;
  }

  /** The request will be answered, and its records will count. */
  void commit() {
    added.close();
  }

  /** Forgets the ids of a refused request, or sending it again would get 409 and count nothing. */
  @Override
  public void close() {
    for (int at = 0; at < added.size(); at += Long.BYTES) {
      ids.remove(ByteBuffer.wrap(added.array()).getLong(at));
    }
    added.close();
  }

  /** The name of an index cannot have a slash. */
  private static long hash(String index, String id) {
    byte[] name = (index + "/" + id).getBytes(UTF_8);
    return HASH.hash(name, 0, name.length, 0);
  }

  private static boolean isDocument(byte[] bytes, int from, int to) throws RequestRefusal {
    JsonBody.ValueStep object =
        in -> {
          if (in.token() != JsonToken.START_OBJECT) {
            throw RequestRefusal.malformed(Outcome.MALFORMED.problem);
          }
          in.skip();
        };
    return JsonBody.tryRead(bytes, from, to, object) == 1;
  }
}
