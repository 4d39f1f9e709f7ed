"""Work that no page should wait for, done by a second process that hands over through the store.

`worker` is that process, `jobs` is the server's side of it, and `preparing` lists what it works on
before anyone asks. None of them imports Streamlit.
"""
