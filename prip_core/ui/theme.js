// Charts and maps are coloured on the server, which Streamlit doesn't tell of a change of theme. This asks for a redraw.
export default function ({ data, setTriggerValue }) {
  let drawn = data.theme;
  const timer = setInterval(() => {
    const now = getComputedStyle(document.querySelector(".stApp")).colorScheme;
    if (["light", "dark"].includes(now) && now !== drawn) setTriggerValue("theme", (drawn = now));
  }, 300);
  return () => clearInterval(timer);
}
