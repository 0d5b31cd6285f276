/** Plotly's own traces, layouts and graph elements, which ship without types. */
type Plotted = Record<string, any>;

interface Figure {
  data: Plotted[];
  layout: Plotted;
}

/** What `views.chart` sends. */
interface ChartData {
  figure: string;
  filename: string;
  library: string;
  tellsPicks: boolean;
  caption: string;
}

/** An image to save; see `image_size` in `ipps/charts/export.py`. */
interface ImageSpec {
  filename: string;
  width: number;
  height: number;
  millimetres?: number;
  scale: number;
  caption: string;
  printed: boolean;
}

/** The `layout.meta.rows` of a chart of bars in named rows; see `ipps/charts/rows.py`. */
interface Rows {
  parts: string[];
  machines: string[];
  count: number; // of rows, with those of resources
  byPart: boolean;
  searchable: boolean;
  pageSize: number;
  pageHeight: number;
}

/** The parts and machines that stand out, by their places in `Rows`. */
interface Picked {
  parts: Set<number>;
  machines: Set<number>;
}

/** Where the visitor has taken a chart of rows. */
interface ViewState {
  zoom: number[] | null;
  firstRow: number;
  picked: Picked | null;
}

interface Window {
  Plotly: Plotted;
  ippsPlotly?: Promise<Plotted> | null;
}
