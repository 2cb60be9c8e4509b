// Draws each .chart from the figure that it holds as JSON.

const USUAL_HEIGHT = 340;
const CONFIG = {
  displaylogo: false,
  // By default Plotly offers to send the chart's data to its cloud.
  showSendToCloud: false,
  modeBarButtons: [["toImage", "zoom2d", "resetScale2d"]],
  toImageButtonOptions: { scale: 2 },
};

const fit = (chart) => chart.offsetWidth && Plotly.relayout(chart, { width: chart.clientWidth });
const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.layout && target.layout.width !== target.clientWidth) fit(target);
  }
});

function drawCharts() {
  for (const source of document.querySelectorAll(".chart > script")) {
    const chart = source.parentNode;
    const { data, layout, words } = JSON.parse(source.textContent);
    source.remove();
    layout.font.family = getComputedStyle(chart).fontFamily;
    // A chart that has grown to fit its labels keeps its height.
    if (layout.height <= USUAL_HEIGHT) layout.height = Number(chart.dataset.height) || layout.height;
    layout.width = chart.clientWidth;
    Plotly.newPlot(chart, data, layout, { ...CONFIG, locale: "page", locales: { page: { dictionary: words } } });
    sizes.observe(chart);
  }
}

drawCharts();
document.addEventListener("htmx:afterSwap", drawCharts);
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (target.matches?.(".chart")) {
    sizes.unobserve(target);
    Plotly.purge(target);
  }
});
// Fired once the page has taken the paper's width, and again when it leaves it.
matchMedia("print").addEventListener("change", () => document.querySelectorAll(".chart").forEach(fit));
