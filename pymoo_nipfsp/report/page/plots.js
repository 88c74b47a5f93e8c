// What the two Bokeh charts share.

const INK = "#1d242c";
const QUIET = "#5c6773";
const RULE = "#e1e5ea";
const BLUE = "#2b6ca3";
const RED = "#c81e1e";
const FONT = getComputedStyle(document.documentElement).fontFamily;

const AXIS_STYLE = {
  axis_line_color: null,
  major_tick_line_color: null,
  minor_tick_line_color: null,
  major_label_text_color: QUIET,
  major_label_text_font: FONT,
  major_label_text_font_size: "12px",
  axis_label_text_color: QUIET,
  axis_label_text_font: FONT,
  axis_label_text_font_style: "normal",
};

function createPlot(options) {
  const plot = Bokeh.Plotting.figure({
    sizing_mode: "stretch_width",
    toolbar_location: null,
    outline_line_color: null,
    tools: [],
    // Bokeh would draw only every tenth bar while the view moves.
    lod_threshold: null,
    ...options,
  });
  plot.on_event("mouseleave", () => showTooltip([]));
  return plot;
}

/** Draw a plot in `frame`, and fit the element `printed` into a part of a sheet, given in pixels. */
async function showPlot(plot, frame, printed, [width, height]) {
  const view = await Bokeh.Plotting.show(plot, frame);
  // The page has keys of its own, so this would be a stop for Tab at which nothing happens.
  view.canvas_view.events_el.tabIndex = -1;
  new ResizeObserver(() => {
    if (matchMedia("print").matches) return;
    const zoom = Math.min(1, width / printed.offsetWidth, height / printed.offsetHeight);
    printed.style.setProperty("--drawn-width", `${printed.offsetWidth}px`);
    printed.style.setProperty("--print-zoom", zoom);
  }).observe(printed);
}

/** Add glyphs that take `fields` from their items. Return the function that sets the items. */
function addLayer(plot, glyph, fields, style) {
  const columns = (items) =>
    Object.fromEntries(fields.map((field) => [field, items.map((item) => item[field])]));
  const source = new Bokeh.ColumnDataSource({ data: columns([]) });
  plot[glyph]({
    source,
    ...Object.fromEntries(fields.map((field) => [field, { field }])),
    ...style,
  });
  return (items) => (source.data = columns(items));
}

function addTextLayer(plot, fields, style) {
  const look = { text_font: FONT, text_font_size: "12px", text_color: INK, anchor: "center" };
  for (const field of fields) delete look[field];
  return addLayer(plot, "text", ["x", "y", "text", ...fields], { ...look, ...style });
}

/** An object per row, from an array per column. */
function toRows(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, index) => {
    const row = {};
    for (const name of names) row[name] = columns[name][index];
    return row;
  });
}
