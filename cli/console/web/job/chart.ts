import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { short } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";

const HEIGHT = 170;

interface ChartProps {
  label: string;
  /** In seconds. */
  times: number[];
  values: number[];
}

export function Chart({ label, times, values }: ChartProps): View {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const colour = (name: string) => (): string => getComputedStyle(element).getPropertyValue(name);
    const axis = { stroke: colour("--muted"), font: "11px system-ui, sans-serif", ticks: { show: false } };
    const clock = (seconds: number, parts: Intl.DateTimeFormatOptions): string =>
      new Date(seconds * 1000).toLocaleString("en-GB", parts);
    const chart = new uPlot(
      {
        width: element.clientWidth,
        height: HEIGHT,
        padding: [8, 24, 0, 0],
        cursor: { y: false, drag: { x: false } },
        legend: { markers: { show: false } },
        scales: { y: { range: (_, __, max) => [0, max * 1.1 || 1] } },
        axes: [
          {
            ...axis,
            size: 26,
            space: 80,
            grid: { show: false },
            values: (_, ticks, __, ___, step) =>
              ticks.map((tick) =>
                clock(
                  tick,
                  step >= 86_400 ? { day: "numeric", month: "short" } : { timeStyle: step < 60 ? "medium" : "short" },
                ),
              ),
          },
          { ...axis, size: 44, grid: { stroke: colour("--line"), width: 1 }, values: (_, ticks) => ticks.map(short) },
        ],
        series: [
          {
            label: "At",
            value: (_, time: number | null) =>
              time === null ? "" : clock(time, { dateStyle: "short", timeStyle: "medium" }),
          },
          {
            label,
            stroke: colour("--accent"),
            fill: colour("--accent-faint"),
            width: 2,
            points: { show: false },
            value: (_, value: number | null) => (value === null ? "" : short(value)),
          },
        ],
      },
      [times, values],
      element,
    );
    plot.current = chart;
    const resizing = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    resizing.observe(element);
    return () => {
      resizing.disconnect();
      chart.destroy();
    };
  }, []);
  useEffect(() => plot.current?.setData([times, values]), [times, values]);
  return html`<div class="chart" role="img" aria-label=${label} data-points=${times.length} ref=${box}></div>`;
}
