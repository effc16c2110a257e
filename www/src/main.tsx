import { render } from "preact";
import { App } from "./app";
import "./styles/base.css";
import "./styles/report.css";
import "./styles/explorer.css";

const root = document.getElementById("app");
if (root) render(<App />, root);
