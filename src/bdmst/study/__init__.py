"""The paper's study: jobs, their records, and the tables and figures made from them."""
