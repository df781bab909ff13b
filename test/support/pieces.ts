/** Gives the data in one buffer that each piece overwrites, as files and pipes do. */
export async function* piecesOf(data, pieceSize) {
  const buffer = Buffer.alloc(Math.min(pieceSize, data.length));
  for (let at = 0; at < data.length; at += pieceSize) yield buffer.subarray(0, data.copy(buffer, 0, at));
}

/** All the text that came, and the message of the error that ended it, if one did. */
export async function drain(pieces) {
  const parts = [];
  const text = () => Buffer.concat(parts).toString();
  try {
    for await (const piece of pieces) parts.push(Buffer.from(piece));
  } catch ({ message }) {
    return { text: text(), error: message };
  }
  return { text: text() };
}
