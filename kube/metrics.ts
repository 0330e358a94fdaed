import type { ServerResponse } from "node:http";
import { collectDefaultMetrics, Counter, Gauge, Registry } from "prom-client";

export type Sample = [labels: Record<string, string>, value: number];

/** Prometheus metrics that are read from their source at each scrape, beside those of the process. */
export class Metrics {
  readonly registry = new Registry();

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  /** A name that ends in _total is a counter's. */
  add(name: string, help: string, labelNames: string[], read: () => Sample[] | number | undefined): void {
    const metric: Counter | Gauge = new (name.endsWith("_total") ? Counter : Gauge)({
      name,
      help,
      labelNames,
      registers: [this.registry],
      collect(): void {
        const samples = read() ?? [];
        metric.reset();
        metric.remove({});
        for (const [labels, value] of typeof samples === "number" ? [[{}, samples] as Sample] : samples)
          metric.inc(labels, value);
      },
    });
  }

  async send(response: ServerResponse): Promise<void> {
    const text = await this.registry.metrics();
    response.writeHead(200, { "content-type": this.registry.contentType }).end(text);
  }
}
