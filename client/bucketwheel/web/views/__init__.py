"""What the page is given to show, as browser/page/server/views.ts reads it."""
