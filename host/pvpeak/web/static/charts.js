// The three charts. They are given numbers and fixed words only, since Plotly reads text as markup.

const OPTIONS = { responsive: true, displayModeBar: false };
const HEADROOM = 1.08;
const ROUND_NUMBERS = [1.2, 1.5, 1.8, 2, 2.2, 2.5, 3, 4, 5, 6, 8, 10];
const PREFIXES = [[1, ""], [1e-3, "m"], [1e-6, "µ"]];
const MOST_STEPS = 5;

function colour(name) {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

function roundUp(value, roundNumbers) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return roundNumbers.find((number) => number * decade >= value) * decade;
}

// An axis from zero to a round number, so that it does not twitch with each reading.
// All its ticks are in one unit.
function axisFor(values, unit) {
  const top = roundUp(HEADROOM * Math.max(1e-6, ...values), ROUND_NUMBERS);
  const step = roundUp(top / MOST_STEPS, [1, 2, 5, 10]);
  const [factor, prefix] = PREFIXES.find(([factor]) => top >= factor / 2);
  const tickvals = Array.from({ length: MOST_STEPS + 1 }, (_, index) => index * step);
  const ticktext = tickvals.map((value) => `${+(value / factor).toPrecision(3)} ${prefix}${unit}`);
  return { range: [0, top], tickvals, ticktext, hoverformat: ".4~s", ticksuffix: unit };
}

function draw(id, traces, xaxis, yaxis) {
  const axis = {
    gridcolor: colour("grid"),
    zeroline: false,
    fixedrange: true,
    automargin: true,
    ticklabelstandoff: 6,
  };
  const layout = {
    xaxis: { ...axis, ...xaxis },
    yaxis: { ...axis, ...yaxis },
    margin: { l: 0, r: 16, t: 8, b: 0 },
    font: { color: colour("faint"), family: "system-ui, sans-serif" },
    paper_bgcolor: colour("card"),
    plot_bgcolor: colour("card"),
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false },
  };
  Plotly.react(id, traces, layout, OPTIONS);
}

// `height` turns a point's volts and amperes into what the chart shows.
function drawAgainstVoltage(id, { sweep, curve, point }, height, unit) {
  const trace = (points, name, style) => ({
    x: points.voltage,
    y: points.voltage.map((volts, index) => height(volts, points.current[index])),
    name,
    mode: "markers",
    ...style,
  });
  const traces = [];
  if (sweep) {
    traces.push(trace(sweep, "Sweep", { marker: { color: colour("sweep"), size: 4 } }));
  }
  if (curve) {
    const line = { color: colour("model"), dash: curve.stale ? "dot" : "solid", simplify: false };
    const name = curve.stale ? "Model, earlier" : "Model";
    traces.push(trace(curve, name, { mode: "lines", line }));
  }
  if (point) {
    const marker = { color: colour("point"), size: 13 };
    traces.push(trace(point, "Now", { marker, cliponaxis: false }));
  }
  const xaxis = axisFor(traces.flatMap((each) => each.x), "V");
  const yaxis = axisFor(traces.flatMap((each) => each.y), unit);
  draw(id, traces, xaxis, yaxis);
}

export function drawCurves(parts) {
  drawAgainstVoltage("current-chart", parts, (volts, amps) => amps, "A");
  drawAgainstVoltage("power-chart", parts, (volts, amps) => volts * amps, "W");
}

// A null in `power_w` is a gap, which Plotly leaves open.
export function drawPower({ clock_ms, power_w }) {
  const trace = {
    x: clock_ms.map((milliseconds) => new Date(milliseconds)),
    y: power_w,
    mode: "lines",
    line: { color: colour("model"), width: 1.5 },
  };
  draw("time-chart", [trace], { type: "date" }, axisFor(power_w, "W"));
}
