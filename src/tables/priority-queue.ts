/** A binary heap. */
export class PriorityQueue<Item> {
  private readonly items: Item[] = [];

  constructor(private readonly comesBefore: (left: Item, right: Item) => boolean) {}

  get first(): Item | undefined {
    return this.items[0];
  }

  add(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && this.comesBefore(item, items[(at - 1) >> 1]); at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  clear(): void {
    this.items.length = 0;
  }

  removeFirst(): void {
    const last = this.items.pop();
    if (last !== undefined && this.items.length > 0) this.replaceFirst(last);
  }

  /** Also moves the first item to its place after it has changed. */
  replaceFirst(item: Item): void {
    const { items } = this;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && this.comesBefore(items[child + 1], items[child])) child++;
      if (!this.comesBefore(items[child], item)) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = item;
  }
}
