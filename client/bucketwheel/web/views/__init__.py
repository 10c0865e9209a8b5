"""What the page is given to show, as browser/page/api.ts reads it."""
