"""The dashboard. Start it with `prip`, or with `streamlit run app.py`."""

import streamlit as st

from prip_core.ui import server, shell

if __name__ == "__main__":  # run as a page script, as Streamlit's AppTest does
    shell.show()
else:  # imported by `streamlit run`, which serves `app`
    app = st.App(server.PAGE_SCRIPT, **server.app_settings())
