/** The one owner of some fields of a host's record. It sees no others, and saves the record after each change. */
export abstract class HostPart<Fields> {
  protected readonly fields: Fields;
  protected readonly save: () => void;

  constructor(fields: Fields, save: () => void) {
    this.fields = fields;
    this.save = save;
  }
}
