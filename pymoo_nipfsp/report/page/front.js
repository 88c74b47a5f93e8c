// The plans of a trade-off: a point and a table row for each.

const MOST_NUMBERED_PLANS = 30;
const TITLE_STYLE = { text_font: FONT, text_font_style: "normal", text_color: QUIET };

class Front {
  /** `columns` are the plan's number and then its objectives. `onPick` gets a plan's index. */
  constructor({ columns, axisLabels, note }, onPick) {
    const [numbers, first, second] = columns;
    this.points = numbers.texts.map((text, plan) => ({
      plan,
      text,
      x: first.keys[plan],
      y: second.keys[plan],
    }));
    const range = (keys) => {
      const [low, high] = [Math.min(...keys), Math.max(...keys)];
      const margin = 0.12 * (high - low) || 1;
      return new Bokeh.Range1d({ start: low - margin, end: high + margin });
    };
    const plot = (this.plot = createPlot({
      height: 280,
      x_range: range(first.keys),
      y_range: range(second.keys),
      x_axis_label: `${axisLabels[0]} →`,
      title: new Bokeh.Title({ text: `↑ ${axisLabels[1]}`, ...TITLE_STYLE }),
    }));
    for (const axis of plot.axes)
      axis.setv({ ...AXIS_STYLE, formatter: formatterOf(formatNumber) });
    for (const grid of plot.grids) grid.grid_line_color = RULE;

    const look = { fill_color: BLUE, line_color: "white", size: 10 };
    const beside = { anchor: "bottom_left", x_offset: 7, y_offset: -5 };
    addLayer(plot, "scatter", ["x", "y"], look)(this.points);
    this.ring = addLayer(plot, "scatter", ["x", "y"], {
      fill_color: null,
      line_color: INK,
      line_width: 2,
      size: 17,
    });
    this.numbers = addTextLayer(plot, [], beside);

    const nearest = ({ x, y }) => {
      const pixels = (point) =>
        Math.hypot(
          ((point.x - x) * plot.inner_width) / plot.x_range.span,
          ((point.y - y) * plot.inner_height) / plot.y_range.span,
        );
      return this.points
        .filter((point) => pixels(point) < 16)
        .sort((a, b) => pixels(a) - pixels(b))[0];
    };
    plot.on_event("tap", (event) => nearest(event) && onPick(nearest(event).plan));
    plot.on_event("mousemove", (event) => {
      const point = nearest(event);
      showTooltip(point ? columns.map(({ title, texts }) => `${title} ${texts[point.plan]}`) : []);
    });

    find("#front").hidden = false;
    find("#front-note").textContent = note;
    this.table = new PickTable(find("#plans"), 0, onPick);
    this.table.mostRows = Infinity;
    this.table.show(columns, [...this.points.keys()]);
  }

  mark(plan) {
    const picked = [this.points[plan]];
    this.ring(picked);
    this.numbers(this.points.length <= MOST_NUMBERED_PLANS ? this.points : picked);
    this.table.mark(plan);
  }
}
